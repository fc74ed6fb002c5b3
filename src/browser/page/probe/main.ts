/** The probe, which records what the original does in every document. It never runs in a copy. */
import { withoutPlainShapes } from '../../../formats/references/plain-shapes.js';
import { API_NAME } from '../api.js';
import { withBuiltIns } from '../built-ins.js';
import { prototypeOf, publish, watchMethod } from '../patch.js';
import { watchApiUses, watchReads, watchRemovedFeatures, watchSoughtParameters } from './api-uses.js';
import type { ProbeApi, ProbeSettings } from './api.js';
import { allElements, describeMalformation, takeSnapshot } from './document.js';
import { loadedUrlOf, watchHandledFailures } from './handled-failures.js';
import { watchHealth } from './health.js';
import { watchMotion } from './motion.js';
import { watchScriptStyles } from './script-styles.js';
import { findIcons, findShapes } from './shapes.js';
import { findTextLayouts, findTextStyles } from './text.js';
import { findWidgets, watchListeners } from './widgets.js';

declare const settings: ProbeSettings;

/** A script may later give the element a working URL. */
function hideUntilLoaded(element: HTMLElement): void {
  const { opacity } = element.style;
  element.style.setProperty('opacity', '0', 'important');
  element.addEventListener('load', () => (element.style.opacity = opacity), { once: true });
}

const lacksXslt = !('XSLTProcessor' in globalThis);
const failedLoads = new Set<string>();
const findHandledFailures = watchHandledFailures();
const takeReads = watchReads();
let hasWebGl = false;
for (const owner of ['HTMLCanvasElement', 'OffscreenCanvas']) {
  watchMethod(prototypeOf(owner), 'getContext', ([kind]) => (hasWebGl ||= String(kind).includes('webgl')));
}
const soughtParameters = watchSoughtParameters();
const apiUses = watchApiUses();
const scriptStyles = watchScriptStyles(settings.ignoredStyles);
const removedUses = watchRemovedFeatures();
const observeHealth = watchHealth();
const motionWatch = settings.survey ? watchMotion() : undefined;
let textElements: Element[] = [];

// Watched during parsing, since a script may remove its own element.
let sawScript = false;
const parsing = new MutationObserver((records) => {
  sawScript ||= records.some(({ addedNodes }) =>
    [...addedNodes].some((node) => (node as Element).localName === 'script'),
  );
  if (sawScript || document.readyState !== 'loading') parsing.disconnect();
});
parsing.observe(document, { childList: true, subtree: true });

watchListeners();
addEventListener(
  'error',
  ({ target }) => {
    const url = loadedUrlOf(target);
    // An empty `src` resolves to the page itself, and fails.
    if (url && url !== document.URL) failedLoads.add(url);
    if (url && settings.lostPictures.includes(url)) hideUntilLoaded(target as HTMLElement);
  },
  true,
);

publish(
  API_NAME,
  withBuiltIns({
    takeReads,
    hasWebGl: () => hasWebGl,
    widgets: findWidgets,
    observe: (isLean) => ({
      url: document.URL,
      base: document.baseURI,
      title: document.title,
      contentType: document.contentType,
      encoding: document.characterSet,
      markup: isLean ? withoutPlainShapes(takeSnapshot()) : takeSnapshot(),
      hasScripts:
        sawScript ||
        allElements().some(
          (element) =>
            element.localName === 'script' || element.getAttributeNames().some((name) => name.startsWith('on')),
        ),
      malformed: describeMalformation(),
      failedLoads: [...failedLoads],
      handledFailures: findHandledFailures(),
      scriptStyles: [...scriptStyles.values()],
      apiUses: [...apiUses],
      removedUses: [...removedUses.values()],
      soughtParameters: [...soughtParameters],
      isInQuirksMode: document.compatMode === 'BackCompat',
      lacksXslt,
      ...observeHealth(),
    }),
    survey() {
      if (!motionWatch) throw new Error('Motion was not watched');
      const { motion, moving } = motionWatch.stop();
      return { url: document.URL, shapes: findShapes(moving), icons: findIcons(), motion };
    },
    textStyles() {
      const found = findTextStyles();
      textElements = found.map(({ element }) => element);
      return found.map(({ style }) => style);
    },
    textLayouts: () => findTextLayouts((textElements = [])),
    textElement: (index) => textElements[index],
  } satisfies ProbeApi),
);
