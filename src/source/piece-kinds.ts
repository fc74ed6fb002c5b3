/** How a work is served. A tar is a `zip`, and a capture a `url`; `Piece.delivery` tells them apart. */
export const PIECE_KINDS = ['folder', 'zip', 'file', 'url'] as const;
