import { ownShim, shimRepair } from '../shim.js';

export const viewerGlobals = shimRepair(
  'viewer-globals',
  "Gives back the plug-in viewers' getURL, postURL, parseXML and printNode.",
  () => ownShim('viewer-globals'),
);
