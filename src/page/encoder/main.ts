/** Draws the pointer onto frames, and hands them to the browser's own video encoder. */
import { API_NAME } from '../api.js';
import type { EncodedFrame, EncoderApi, Pointer } from '../film.js';
import { publish } from '../patch.js';
import { toI420 } from './colour.js';

/** Enough for hairlines to stay sharp. */
const BITS_PER_PIXEL = 0.25;
const ARROW = 'M0 0v19l4.6-4.4 3.2 7.2 3.2-1.4-3.2-7H14z';

function drawPointer(pen: OffscreenCanvasRenderingContext2D, { x, y, isPressed }: Pointer): void {
  pen.setTransform(1, 0, 0, 1, x, y);
  const outline = (shape: Path2D, outer: number, inner: number): void => {
    for (const [colour, width] of [
      ['#fff', outer],
      ['#000', inner],
    ] as const) {
      Object.assign(pen, { strokeStyle: colour, lineWidth: width, lineJoin: 'round' }).stroke(shape);
    }
  };
  if (isPressed) outline(new Path2D('M14 0a14 14 0 1 0 0 .1'), 4, 2);
  outline(new Path2D(ARROW), 3, 0.1);
  pen.fill(new Path2D(ARROW));
  pen.resetTransform();
}

function toBase64(chunk: EncodedVideoChunk): string {
  const bytes = new Uint8Array(chunk.byteLength);
  chunk.copyTo(bytes);
  return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));
}

publish(API_NAME, {
  async encode(shots, { width, height, frameLength }) {
    const encoded: EncodedFrame[] = [];
    const encoder = new VideoEncoder({
      output: (chunk) => encoded.push({ isKey: chunk.type === 'key', data: toBase64(chunk) }),
      // An encoder that has failed also rejects its flush.
      error: () => {},
    });
    const framerate = 1000 / frameLength;
    encoder.configure({ codec: 'vp8', width, height, framerate, bitrate: width * height * framerate * BITS_PER_PIXEL });
    const canvas = new OffscreenCanvas(width, height);
    const pen = canvas.getContext('2d', {
      alpha: false,
      willReadFrequently: true,
    }) as OffscreenCanvasRenderingContext2D;
    for (const [index, { url, pointer }] of shots.entries()) {
      const picture = await createImageBitmap(await (await fetch(url)).blob());
      pen.drawImage(picture, 0, 0);
      picture.close();
      if (pointer) drawPointer(pen, pointer);
      const frame = new VideoFrame(toI420(pen.getImageData(0, 0, width, height)), {
        format: 'I420',
        codedWidth: width,
        codedHeight: height,
        timestamp: index * frameLength * 1000,
        duration: frameLength * 1000,
      });
      encoder.encode(frame, { keyFrame: index === 0 });
      frame.close();
    }
    await encoder.flush();
    encoder.close();
    return encoded;
  },
} satisfies EncoderApi);
