"""Mission keys, and a camera to show them to."""

import subprocess

# Stands in for a camera, which films whatever picture `hold` is given.
CAMERA = """
const canvas = Object.assign(document.createElement("canvas"), { width: 640, height: 480 });
const pen = canvas.getContext("2d");
const picture = new Image();
window.hold = (png) => (picture.src = `data:image/png;base64,${png}`);
setInterval(() => {
    pen.fillStyle = "#888";
    pen.fillRect(0, 0, 640, 480);
    if (picture.naturalWidth) pen.drawImage(picture, 150, 70, 340, 340);
}, 100);
MediaDevices.prototype.getUserMedia = async () => (window.filmed = canvas.captureStream(10));
// The status feed can tell of an offer before the call that made it returns.
// Here it always does.
const fetchNow = window.fetch;
window.fetch = async (url, options) => {
    const response = await fetchNow(url, options);
    if (String(url).endsWith("offer_key")) await new Promise((go) => setTimeout(go, 700));
    return response;
};
"""


class Key:
    """A mission key from `picketd`, as a link, a text file and another program's QR code."""

    def __init__(self, picketd, stem):
        new = [picketd, f"--data-dir={stem}", f"--config={stem}.toml", "psk", "new"]
        self.link = subprocess.check_output(new, text=True).strip()
        self.file, self.picture = stem.with_suffix(".psk"), stem.with_suffix(".png")
        self.file.touch(mode=0o600)
        self.file.write_text(self.link)
        subprocess.run(["qrencode", "-s8", "-o", self.picture, self.link], check=True)
