import type { Body } from '../../storage/body.js';

export const DELIVERY_FORMATS = ['warc', 'wacz', 'har', 'mhtml', 'webarchive', 'tar', 'bag', 'token'] as const;

export type DeliveryFormat = (typeof DELIVERY_FORMATS)[number];

export const CONTAINERS = ['folder', 'zip', 'tar', 'bag'] as const;

/** The capture or package in which a work came. */
export interface Delivery {
  format: DeliveryFormat;
  name: string;
  /** For a capture that came in something else, which `name` and `body` are then of. */
  within?: (typeof CONTAINERS)[number];
  /** Absent for a folder. */
  body?: Body;
  /** It holds a login, a cookie, a key or hidden files, which no archive may pass on. */
  isPrivate?: boolean;
}

export const FORMAT_NAMES: Record<DeliveryFormat, string> = {
  warc: 'WARC file',
  wacz: 'WACZ file',
  har: 'HAR file',
  mhtml: 'MHTML file',
  webarchive: 'Safari web archive',
  tar: 'tar file',
  bag: 'BagIt bag',
  token: "token's metadata file",
};

const CAPTURE_FORMATS = ['warc', 'wacz', 'har', 'mhtml', 'webarchive'] as const;

/** The formats that record what servers answered at one time. */
export type CaptureFormat = (typeof CAPTURE_FORMATS)[number];

export function isCapture(format: string | undefined): format is CaptureFormat {
  return CAPTURE_FORMATS.some((each) => each === format);
}

/** Throws unless the files, by their paths from a bag's top folder, are a valid bag that holds a work. */
export type BagCheck = (files: Map<string, Body>, piece: string) => Promise<void>;

/** As `BagCheck`, after it has fetched the files that the bag's `fetch.txt` lists. It returns those. */
export type BagCompletion = (files: Map<string, Body>, piece: string) => Promise<{ name: string; body: Body }[]>;
