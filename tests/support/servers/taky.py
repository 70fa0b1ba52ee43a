"""taky, over plain TCP or over TLS with client certificates."""

from .premises import Premises


class Taky(Premises):
    def __init__(self):
        super().__init__("taky")
        self._config = self.folder / "taky/taky.conf"
        self.keys = self._config.parent / "ssl"

    def set_up(self, tls):
        self.port = 8089 if tls else 8087
        self.connect = f"{self.address}:{self.port}:{'ssl' if tls else 'tcp'}"
        # As on most real servers, the certificate's name is not the address that clients dial.
        self.tls_name = "taky.test"
        self.run(
            *(self.programs / "takyctl", "setup", "--host", self.tls_name),
            *("--bind-ip", self.address, "--public-ip", self.address),
            *([] if tls else ["--no-ssl"]),
            self._config.parent,
        )
        return self.start()

    def start(self):
        self.spawn("taky", self.programs / "taky", "-c", self._config)
        self.wait(self.port)
        return self

    def package(self, user, itak=False):
        """A connection package as taky's administrator makes one."""
        build = [self.programs / "takyctl", "-c", self._config, "build_client", user]
        self.run(*build, *["--is_itak"] * itak)
        return self.folder / f"{user}.zip"
