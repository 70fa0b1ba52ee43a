Name: picketd
Version: %{picket_version}
Release: 1
Summary: TAK mesh node, bridge and gateway without a window
License: MIT OR Apache-2.0
Group: Applications/Communications
Packager: The Picket contributors

Requires: ca-certificates
Requires: util-linux
Requires(post): systemd
Suggests: bluez
Suggests: gpsd

%description
This is Picket's node as a service. It relays an encrypted Wi-Fi and Bluetooth
mesh, bridges it to TAK servers, and serves phones and web clients. It
transmits nothing until its settings are edited.

%install
cp -a "%{picket_files}/." "%{buildroot}"

%post
# The service is never enabled here: its settings must be edited first.
systemd-sysusers picketd.conf
systemd-tmpfiles --create picketd.conf
if [ -d /run/systemd/system ]; then
  systemctl daemon-reload || :
  systemctl try-restart picketd.service || :
fi

%preun
if [ "$1" = 0 ] && [ -d /run/systemd/system ]; then
  systemctl disable --now picketd.service || :
fi

%files
# The service's account takes these two over, to save its settings.
%dir %verify(not user group mode) /etc/picketd
%config(noreplace) %verify(not user group) /etc/picketd/picket.toml
/usr/bin/picketctl
/usr/bin/picketd
/usr/lib/systemd/system/picketd.service
/usr/lib/sysusers.d/picketd.conf
/usr/lib/tmpfiles.d/picketd.conf
/usr/share/bash-completion/completions/picketd
/usr/share/fish/vendor_completions.d/picketd.fish
/usr/share/picketd
/usr/share/zsh/site-functions/_picketd
%doc /usr/share/man/man?/*
%license /usr/share/licenses/picketd
