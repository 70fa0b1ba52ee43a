"""Mission keys, and a camera to show them to."""

import contextlib
import subprocess

from .waiting import eventually

# Stands in for a camera, which films whatever picture `hold` is given.
CAMERA = """
const canvas = Object.assign(document.createElement("canvas"), { width: 640, height: 480 });
const pen = canvas.getContext("2d");
let picture;
// Not by a URL, which the content security policy would refuse.
window.hold = (png) => {
    const bytes = Uint8Array.from(atob(png), (letter) => letter.charCodeAt(0));
    createImageBitmap(new Blob([bytes], { type: "image/png" })).then((made) => (picture = made));
};
setInterval(() => {
    pen.fillStyle = "#888";
    pen.fillRect(0, 0, 640, 480);
    if (picture) pen.drawImage(picture, 150, 70, 340, 340);
}, 100);
MediaDevices.prototype.getUserMedia = async () => (window.filmed = canvas.captureStream(10));
// The status feed can tell of an offer before the call that made it returns.
// Here it always does.
const fetchNow = window.fetch;
window.fetch = async (url, options) => {
    const response = await fetchNow(url, options);
    const isOffer = String(options?.body).includes('"offer_key"');
    if (isOffer) await new Promise((go) => setTimeout(go, 700));
    return response;
};
"""


def read_qr(picture):
    return subprocess.check_output(
        ["zbarimg", "-q", "--raw", "--nodbus", picture], text=True
    ).strip()


def photograph_qr(window, path):
    """Leaves a screenshot with a QR code in it, and gives its text. The screen lags the page."""

    def attempt():
        window.screenshot(path)
        with contextlib.suppress(subprocess.CalledProcessError):
            return read_qr(path)

    return eventually(attempt, "a QR code on the screen")


class Key:
    """A mission key from `picketd`, as a link, a text file and another program's QR code."""

    def __init__(self, picketd, stem):
        new = [picketd, f"--data-dir={stem}", f"--config={stem}.toml", "psk", "new"]
        self.link = subprocess.check_output(new, text=True).strip()
        self.file, self.picture = stem.with_suffix(".psk"), stem.with_suffix(".png")
        self.file.touch(mode=0o600)
        self.file.write_text(self.link)
        subprocess.run(["qrencode", "-s8", "-o", self.picture, self.link], check=True)
