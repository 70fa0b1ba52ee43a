; Picket's installer for Windows. `cargo xtask windows` gives it VERSION, FILES, ICON and OUTPUT.
;
; It installs for one user. /S is silent, and the uninstaller's /DELETEDATA also erases their data.

Unicode true
ManifestDPIAware true
; An administrator is asked for the rights that the firewall needs. Anybody else installs without.
RequestExecutionLevel highest
SetCompressor /SOLID lzma

!include FileFunc.nsh
!include LogicLib.nsh
!include MUI2.nsh
!include Sections.nsh

!define CLASSES "Software\Classes"
!define APP_KEY "${CLASSES}\AppUserModelId\app.picket.desktop"
!define UNINSTALL_KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\Picket"
!define WEBVIEW_KEY "Microsoft\EdgeUpdate\Clients\{F3017226-FE2A-4295-8BDF-00C3A9A7E4C5}"
!define WEBVIEW_INSTALLER "MicrosoftEdgeWebView2RuntimeInstallerX64.exe"
!define FIREWALL '"$SYSDIR\netsh.exe" advfirewall firewall'

Name "Picket"
BrandingText "Picket ${VERSION}"
OutFile "${OUTPUT}"
InstallDir "$LOCALAPPDATA\Programs\Picket"
InstallDirRegKey HKCU "${UNINSTALL_KEY}" InstallLocation
ShowInstDetails show

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_COMPONENTSPAGE_NODESC
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_UNPAGE_COMPONENTS
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

; A program that runs cannot be deleted. It may be carrying an alert, so it is never ended for its user.
!macro RequireClosed PROGRAM
  ${DoWhile} ${FileExists} "$INSTDIR\${PROGRAM}"
    ClearErrors
    FileOpen $0 "$INSTDIR\${PROGRAM}" a
    ${IfNot} ${Errors}
      FileClose $0
      ${ExitDo}
    ${EndIf}
    ${If} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "${PROGRAM} is running. Quit Picket from its tray icon, then choose Retry." /SD IDCANCEL IDCANCEL`
      SetErrorLevel 2
      Abort "Picket is running, so nothing was changed."
    ${EndIf}
  ${Loop}
!macroend

!macro AddLinkHandler SCHEME
  WriteRegStr HKCU "${CLASSES}\${SCHEME}" "" "URL:${SCHEME}"
  WriteRegStr HKCU "${CLASSES}\${SCHEME}" "URL Protocol" ""
  ; After the dashes, nothing in a link can be taken for an option.
  WriteRegStr HKCU "${CLASSES}\${SCHEME}\shell\open\command" "" '"$INSTDIR\picket.exe" -- "%1"'
!macroend

; Another program, such as WinTAK, may have taken the scheme since.
!macro RemoveLinkHandler SCHEME
  ReadRegStr $0 HKCU "${CLASSES}\${SCHEME}\shell\open\command" ""
  ${If} $0 == '"$INSTDIR\picket.exe" -- "%1"'
    DeleteRegKey HKCU "${CLASSES}\${SCHEME}"
  ${EndIf}
!macroend

; This also removes the rule that blocks it, which Windows makes when its question is dismissed.
!macro RemoveFirewallRules PROGRAM
  nsExec::Exec '${FIREWALL} delete rule name=all program="$INSTDIR\${PROGRAM}"'
  Pop $0
!macroend

; A new Wi-Fi network counts as public, so the rule is for every kind of network.
!macro AddFirewallRule PROGRAM
  !insertmacro RemoveFirewallRules ${PROGRAM}
  nsExec::Exec '${FIREWALL} add rule name=Picket dir=in action=allow profile=any program="$INSTDIR\${PROGRAM}"'
  Pop $0
  ${If} $0 != 0
    StrCpy $1 failed
  ${EndIf}
!macroend

!macro Warn TEXT
  DetailPrint "${TEXT}"
  MessageBox MB_OK|MB_ICONEXCLAMATION "${TEXT}" /SD IDOK
!macroend

; Leaves its version in $0, or nothing.
Function FindWebView
  ReadRegStr $0 HKLM "SOFTWARE\WOW6432Node\${WEBVIEW_KEY}" pv
  ${If} $0 == ""
  ${OrIf} $0 == "0.0.0.0"
    ReadRegStr $0 HKCU "Software\${WEBVIEW_KEY}" pv
  ${EndIf}
  ${If} $0 == "0.0.0.0"
    StrCpy $0 ""
  ${EndIf}
FunctionEnd

Section "Picket"
  SetRegView 64
  !insertmacro RequireClosed picket.exe
  !insertmacro RequireClosed picketd.exe
  ; The page's files have other names in each version.
  ${If} ${FileExists} "$INSTDIR\picketd.exe"
    RMDir /r "$INSTDIR\page"
  ${EndIf}
  SetOutPath "$INSTDIR"
  File /r "${FILES}\*"
  File "/oname=picket.ico" "${ICON}"
  WriteUninstaller "$INSTDIR\uninstall.exe"
  CreateShortcut "$SMPROGRAMS\Picket.lnk" "$INSTDIR\picket.exe"

  WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayName "Picket"
  WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayVersion "${VERSION}"
  WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayIcon "$INSTDIR\picket.ico"
  WriteRegStr HKCU "${UNINSTALL_KEY}" Publisher "The Picket contributors"
  WriteRegStr HKCU "${UNINSTALL_KEY}" InstallLocation "$INSTDIR"
  WriteRegStr HKCU "${UNINSTALL_KEY}" UninstallString '"$INSTDIR\uninstall.exe"'
  WriteRegStr HKCU "${UNINSTALL_KEY}" QuietUninstallString '"$INSTDIR\uninstall.exe" /S'
  WriteRegDWORD HKCU "${UNINSTALL_KEY}" NoModify 1
  WriteRegDWORD HKCU "${UNINSTALL_KEY}" NoRepair 1
  ; The name and the icon on its notifications.
  WriteRegStr HKCU "${APP_KEY}" DisplayName "Picket"
  WriteRegStr HKCU "${APP_KEY}" IconUri "$INSTDIR\picket.ico"
  !insertmacro AddLinkHandler takcan-mesh-psk
  !insertmacro AddLinkHandler tak
SectionEnd

Section "Firewall"
  StrCpy $1 ""
  !insertmacro AddFirewallRule picket.exe
  !insertmacro AddFirewallRule picketd.exe
  ${If} $1 == failed
    !insertmacro Warn "Picket is installed, but no firewall rule could be added, so others may not be able to reach this computer. Ask an administrator to allow $INSTDIR\picket.exe on public networks."
  ${EndIf}
SectionEnd

Section "WebView2"
  Call FindWebView
  ${If} $0 == ""
  ${AndIf} ${FileExists} "$EXEDIR\${WEBVIEW_INSTALLER}"
    ExecWait '"$EXEDIR\${WEBVIEW_INSTALLER}" /silent /install'
    Call FindWebView
  ${EndIf}
  ${If} $0 == ""
    !insertmacro Warn "Picket is installed, but its window needs Microsoft Edge WebView2, which this computer does not have. Get the Evergreen Standalone Installer from https://developer.microsoft.com/microsoft-edge/webview2 and run it here. It needs no network."
  ${EndIf}
SectionEnd

Section "-un.Check"
  SetRegView 64
  !insertmacro RequireClosed picket.exe
  !insertmacro RequireClosed picketd.exe
SectionEnd

; It comes first, since only picketd can find its keys in Credential Manager.
Section /o "un.Delete keys, history and settings" DELETE_DATA
  ${If} ${FileExists} "$LOCALAPPDATA\Picket\data\*.lock"
    nsExec::ExecToLog '"$INSTDIR\picketd.exe" wipe --yes'
    Pop $0
    ${If} $0 != 0
      !insertmacro Warn "Not all of Picket's data could be erased, so Picket stays installed. The details say why."
      SetErrorLevel 2
      Abort
    ${EndIf}
  ${EndIf}
  RMDir /r "$LOCALAPPDATA\Picket\data"
  RMDir "$LOCALAPPDATA\Picket"
  ; The settings may name the user's own files beside them, which stay.
  Delete "$APPDATA\Picket\config\picket.toml"
  RMDir "$APPDATA\Picket\config"
  RMDir "$APPDATA\Picket"
SectionEnd

Section "un.Picket"
  SectionIn RO
  !insertmacro RemoveFirewallRules picket.exe
  !insertmacro RemoveFirewallRules picketd.exe
  !insertmacro RemoveLinkHandler takcan-mesh-psk
  !insertmacro RemoveLinkHandler tak
  DeleteRegKey HKCU "${APP_KEY}"
  DeleteRegKey HKCU "${UNINSTALL_KEY}"
  Delete "$SMPROGRAMS\Picket.lnk"

  ; By name, since the user may have chosen a folder that holds other things.
  RMDir /r "$INSTDIR\page"
  Delete "$INSTDIR\picket.exe"
  Delete "$INSTDIR\picketd.exe"
  Delete "$INSTDIR\picket.ico"
  Delete "$INSTDIR\WebView2Loader.dll"
  Delete "$INSTDIR\NOTICES.txt"
  Delete "$INSTDIR\NOTICES-picketd.txt"
  Delete "$INSTDIR\uninstall.exe"
  SetOutPath "$TEMP"
  RMDir "$INSTDIR"
SectionEnd

Function un.onInit
  ${GetParameters} $0
  ClearErrors
  ${GetOptions} $0 /DELETEDATA $1
  ${IfNot} ${Errors}
    !insertmacro SelectSection ${DELETE_DATA}
  ${EndIf}
FunctionEnd
