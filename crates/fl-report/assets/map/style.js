// The map's colours and lettering.

export const INK = "#18212b";
export const MUTED = "#5c6774";
export const GREY = "#7d8792";
export const RED = "#b92b35";
export const BACKGROUND = "#fbfcfd";
export const FONT = getComputedStyle(document.body).fontFamily;

/** @type {(value: number, digits?: number) => string} */
export const figure = (value, digits = 6) =>
  value.toLocaleString("en-US", { maximumSignificantDigits: digits }).replace("-", "−");

/**
 * Text with a halo, so that it reads over anything.
 * @type {(context: CanvasRenderingContext2D, text: string, x: number, y: number, colour: string) => void}
 */
export function drawLabel(context, text, x, y, colour) {
  context.lineWidth = 3.5;
  context.strokeStyle = "#ffffffe6";
  context.strokeText(text, x, y);
  context.fillStyle = colour;
  context.fillText(text, x, y);
}
