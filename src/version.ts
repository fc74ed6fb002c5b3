import { readBundle } from './storage/bundles.js';

export const TOOL = { name: 'netart-preserve', version: readBundle('version.txt') } as const;
