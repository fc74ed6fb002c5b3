import type { HealthObservation } from '../health.js';
import { watchMethod, wrapProperty } from '../patch.js';
import { countDrawings, findEmbeds } from './embeds.js';
import { watchEquipment } from './equipment.js';
import { countOffCentre } from './off-centre.js';
import { watchSound } from './sound.js';

const LONGEST_TEXT = 20_000;

function watchJsonReads(): Set<string> {
  const urls = new Set<string>();
  watchMethod(Response.prototype, 'json', (_, { url }) => urls.add(url));
  wrapProperty(XMLHttpRequest.prototype, 'response', {
    get(value: unknown, { responseType, responseURL }) {
      if (responseType === 'json') urls.add(responseURL);
      return value;
    },
  });
  return urls;
}

function findBorrowed(): string[] {
  const urls = [...document.querySelectorAll('use')].flatMap((use) => {
    const href = use instanceof SVGUseElement ? use.href.baseVal.trim() : '';
    const isShown = /^[^#]+#./.test(href) && !use.closest('defs, symbol') && use.checkVisibility();
    return isShown && URL.canParse(href, document.baseURI) ? new URL(href, document.baseURI).href : [];
  });
  return [...new Set(urls)];
}

/** Begins to watch, and returns the function that reports. */
export function watchHealth(): () => HealthObservation {
  const [sounds, equipment, readAsJson] = [watchSound(), watchEquipment(), watchJsonReads()];
  return () => ({
    embeds: findEmbeds(),
    drawings: countDrawings(),
    text: document.body?.innerText.slice(0, LONGEST_TEXT) ?? '',
    sounds: sounds(),
    offCentre: countOffCentre(),
    borrowed: findBorrowed(),
    readAsJson: [...readAsJson],
    ...equipment(),
  });
}
