/** Readable names, versions and licences for the files in `vendor/`. */
import { create } from 'fontkit';
import type { Capture, Resource } from '../../capture/capture.js';
import { withFittingExtension } from '../../copy/layout.js';
import { identifyLibrary, packageInUrl } from '../../formats/libraries.js';
import { decodePath } from '../../formats/percent-encoding.js';
import { withoutFragment } from '../../formats/references/urls.js';
import { contentOf, typeOf, type Reply } from '../../input/source.js';
import { readBody } from '../../util/body.js';

export interface Vendored {
  /** Its path under `vendor/`, before names that clash are numbered. */
  name: string;
  version?: string;
  /** As the file itself states it. */
  licence?: string;
}

function slug(text: string): string {
  return (
    text
      .toLowerCase()
      .replace(/[^a-z\d.]+/g, '-')
      .replace(/^[-.]+|[-.]+$/g, '') || 'file'
  );
}

/** Such as `rubik-700-italic`, from the `@font-face` rule that names the file. */
function faceNameOf({ texts }: Capture, url: string): string | undefined {
  for (const { text, references } of texts.values()) {
    const reference = references.find((each) => each.role === 'font' && withoutFragment(each.url) === url);
    if (!reference) continue;
    const rule = text.slice(text.lastIndexOf('{', reference.offset), text.indexOf('}', reference.offset));
    const values = ['family', 'weight', 'style'].map((name) => RegExp(`font-${name}\\s*:([^;]+)`, 'i').exec(rule)?.[1]);
    return values[0] && slug(values.filter((value) => value?.trim() !== 'normal').join(' '));
  }
  return undefined;
}

function statedInFont(reply: Reply): Pick<Vendored, 'version' | 'licence'> {
  try {
    const font = create(readBody(contentOf(reply)));
    if (!('getName' in font)) return {};
    const nameOf = (key: string): string | undefined => font.getName(key, 'en') ?? undefined;
    return {
      version: /\d[\d.]*/.exec(nameOf('version') ?? '')?.[0],
      licence: nameOf('licenseURL') ?? nameOf('license'),
    };
  } catch {
    return {};
  }
}

/** A package's files keep their places within it, since a library may load its neighbours. */
export function describeVendored(capture: Capture, { url, roles }: Resource, reply: Reply): Vendored {
  const [{ hostname, pathname, searchParams }, text] = [new URL(url), capture.texts.get(url)];
  const [library, inPackage] = [text && identifyLibrary(text), packageInUrl(pathname)];
  const stated = roles.includes('font')
    ? statedInFont(reply)
    : { version: library?.version, licence: library?.licence };
  const file = decodePath(pathname.replace(/.*\//, '')) || 'index';
  const families = searchParams
    .getAll('family')
    .flatMap((value) => value.split('|').map((each) => each.replace(/:.*/, '')));
  const face = roles.includes('font') ? faceNameOf(capture, url) : undefined;
  const place = (): string => {
    if (inPackage) {
      return `${slug(`${inPackage.name}-${inPackage.version}`)}/${decodePath(inPackage.path) || `${slug(inPackage.name)}.js`}`;
    }
    if (face) return `fonts/${face}${/\.\w+$/.exec(file)?.[0] ?? ''}`;
    if (families.length > 0 && roles.includes('style')) return `fonts/${slug(families.slice(0, 3).join(' '))}.css`;
    if (library) return `${slug([library.name, library.version].filter(Boolean).join('-'))}/${file}`;
    return `${roles.includes('image') ? 'images' : hostname}/${file}`;
  };
  return {
    name: withFittingExtension(place(), typeOf(reply), roles),
    ...stated,
    version: inPackage?.version ?? stated.version,
  };
}
