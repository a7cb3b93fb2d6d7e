// The map's colours and lettering, and two short ways into the page.

export const INK = "#18212b";
export const MUTED = "#5c6774";
export const GREY = "#7d8792";
export const RED = "#b92b35";
export const BACKGROUND = "#fbfcfd";
export const FONT = getComputedStyle(document.body).fontFamily;

/** @type {(id: string) => HTMLElement} */
export const byId = (id) => document.getElementById(id);
/** @type {(tag: string, properties: object) => HTMLElement} */
export const element = (tag, properties) => Object.assign(document.createElement(tag), properties);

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
