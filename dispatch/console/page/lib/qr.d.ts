// The part of qr.js that the pages use.
export function encode(text: string, options: { ecc: "L" | "M"; border: number }): { size: number; data: boolean[][] };
