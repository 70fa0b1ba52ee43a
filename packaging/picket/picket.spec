Name: picket
Version: %{picket_version}
Release: 1
Summary: TAK map client for the field laptop
License: MIT OR Apache-2.0
Group: Applications/Communications
Packager: The Picket contributors

# rpmbuild adds what it links. These are the tray, WebGL, the alarm and the camera, and public
# certificate authorities. Where two are named, one is Fedora's and one openSUSE's.
Requires: (libayatana-appindicator3.so.1()(64bit) or libappindicator3.so.1()(64bit))
Requires: libEGL.so.1()(64bit)
Requires: libGLESv2.so.2()(64bit)
Requires: (mesa-dri-drivers or Mesa-dri)
Requires: (gstreamer1-plugins-base or gstreamer-plugins-base)
Requires: (gstreamer1-plugins-good or gstreamer-plugins-good)
Requires: ca-certificates
Requires: desktop-file-utils
Requires: hicolor-icon-theme
Recommends: (pulseaudio-utils or pipewire-utils or alsa-utils)
Recommends: bluez
Recommends: google-noto-sans-fonts
Recommends: google-noto-sans-cjk-fonts
Suggests: gpsd

%description
Picket shows a team on a map, with chat and emergency alerts, over an
encrypted Wi-Fi and Bluetooth mesh that needs no server. It works beside ATAK
on a LAN, and can bridge the mesh to a TAK server.

%install
cp -a "%{picket_files}/." "%{buildroot}"

%files
/usr/bin/picket
/usr/share/applications/picket.desktop
/usr/share/icons/hicolor/*/apps/picket.*
%doc /usr/share/man/man1/picket.1.gz
%license /usr/share/licenses/picket
