// Watches the camera for a QR code.

import { asFailure } from "../node/client";

/** Between one answer and the next frame: a few frames a second, and never two at once. */
const PAUSE_MS = 200;
const JPEG_QUALITY = 0.85;
const WANTED: MediaStreamConstraints = {
  video: { facingMode: "environment", width: { ideal: 1280 }, height: { ideal: 720 } },
};

/** Shows the camera in `video` until the signal, which also turns the camera off. */
export async function openCamera(
  video: HTMLVideoElement,
  signal: AbortSignal,
  onlost: () => void,
): Promise<void> {
  const stream = await navigator.mediaDevices.getUserMedia(WANTED);
  const tracks = stream.getTracks();
  const stop = (): void => tracks.forEach((track) => track.stop());
  if (signal.aborted) return stop();
  signal.addEventListener("abort", stop);
  for (const track of tracks) track.addEventListener("ended", onlost, { signal });
  video.srcObject = stream;
  await video.play();
}

export function whyNoCamera(error: unknown): string {
  switch (error instanceof Error ? error.name : null) {
    case "NotAllowedError":
    case "SecurityError":
      return "Picket may not use the camera. Allow it in the system's privacy settings.";
    case "NotReadableError":
    case "AbortError":
      return "The camera does not answer. Close any other program that uses it.";
    default:
      return "No camera was found. Plug one in, or use an image of the code, or its link.";
  }
}

/**
 * Has frames read until one gives something. Null if the signal comes first, though
 * a frame that is already being read may still give one.
 */
export async function scan<Found>(
  video: HTMLVideoElement,
  signal: AbortSignal,
  read: (frame: Blob) => Promise<Found>,
  onproblem: (cause: string) => void,
): Promise<Found | null> {
  const canvas = document.createElement("canvas");
  while (!signal.aborted) {
    try {
      const frame = await capture(video, canvas);
      const found = frame && (await read(frame));
      if (found) return found;
    } catch (error) {
      const { code, message } = asFailure(error);
      if (code !== "noQrCode" && !signal.aborted) onproblem(message);
    }
    await new Promise((resume) => setTimeout(resume, PAUSE_MS));
  }
  return null;
}

async function capture(video: HTMLVideoElement, canvas: HTMLCanvasElement): Promise<Blob | null> {
  if (video.videoWidth === 0) return null;
  [canvas.width, canvas.height] = [video.videoWidth, video.videoHeight];
  canvas.getContext("2d", { willReadFrequently: true })?.drawImage(video, 0, 0);
  return new Promise((done) => canvas.toBlob(done, "image/jpeg", JPEG_QUALITY));
}
