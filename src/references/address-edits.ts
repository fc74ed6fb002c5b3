/** How a script makes one address out of another, as a rollover does with `this.src.replace('_off', '_on')`. */
import type { AnyNode, AssignmentExpression, CallExpression } from 'acorn';
import { simple } from 'acorn-walk';
import { mixtures } from '../lists.js';
import { stringsOf } from './built-strings.js';
import type { PageScripts } from './page-scripts.js';
import { nameOfHolder, textOfLiteral } from './script-tree.js';

export interface Replacement {
  old: string | RegExp;
  /** It may hold `VARIABLE`. */
  fresh: string;
  /** Where it is made: in the path, in the host, or in whichever of the two has it. */
  within: 'path' | 'host' | 'either';
}

export interface AddressEdits {
  /** Each has the replacements of one chain of calls, in their order. */
  chains: Replacement[][];
  /** A script takes an element's address apart, in this way or any other. */
  cutsAddresses: boolean;
}

/** A bare `href` is left out: it is a link's. */
const ADDRESS_PROPERTY = /^(src|currentSrc|baseVal|pathname|poster|background(Image)?)$/;
const ADDRESS_ATTRIBUTE = /^(src|(xlink:)?href|poster|background(-image)?)$/;
const READS_ATTRIBUTE = /^(getAttribute(NS)?|getPropertyValue|attr|prop|css)$/;
const REPLACES = /^replace(All)?$/;
const CUTS = /^(replace(All)?|slice|substr(ing)?|split|match)$/;
/** In a string that may be anything, less than this is found by chance. */
const TELLING = /[a-z\d]{2}.|.[a-z\d]{2}/i;
const HOST_PROPERTY = /^host(name)?$/;
/** Such as `thumbs` or `img.a.example`. No host is asked whose name the work does not spell out. */
const PART_OF_HOST = /^[\w.-]*[a-z]{3}[\w.-]*$/;
const DEEPEST = 3;
const MOST_READINGS = 16;

/** What a method is called on, if `node` is a call of one of that name. */
function receiverOf(node: AnyNode, method: RegExp): AnyNode | undefined {
  const callee = node.type === 'CallExpression' ? node.callee : undefined;
  return callee?.type === 'MemberExpression' && method.test(nameOfHolder(callee)) ? callee.object : undefined;
}

function isAddress(node: AnyNode | undefined, scripts: PageScripts, depth = 0): boolean {
  if (!node || depth > DEEPEST) return false;
  if (node.type === 'CallExpression') {
    const attribute = textOfLiteral(node.arguments.at(-1)) ?? '';
    return READS_ATTRIBUTE.test(nameOfHolder(node.callee)) && ADDRESS_ATTRIBUTE.test(attribute);
  }
  const name = nameOfHolder(node);
  if (ADDRESS_PROPERTY.test(name)) return node.type !== 'MemberExpression' || nameOfHolder(node.object) !== 'location';
  return isAddress(scripts.constants.get(name), scripts, depth + 1);
}

function readingsOf(call: CallExpression, scripts: PageScripts, isOfAddress: boolean): Replacement[] {
  const [first, second] = call.arguments;
  const old = first?.type === 'Literal' && first.value instanceof RegExp ? first.value : textOfLiteral(first);
  if (!old) return [];
  const mayBeInHost = isOfAddress && typeof old === 'string' && PART_OF_HOST.test(old);
  return stringsOf(second, scripts).map((fresh) => ({
    old,
    fresh,
    within: mayBeInHost && PART_OF_HOST.test(fresh) ? 'either' : 'path',
  }));
}

/** For `link.hostname = 'prints.example'`. Setting that of `location` leaves the page. */
function hostsSetBy({ left, right }: AssignmentExpression, scripts: PageScripts): Replacement[] {
  const isOfLink = left.type === 'MemberExpression' && nameOfHolder(left.object) !== 'location';
  const hosts = isOfLink && HOST_PROPERTY.test(nameOfHolder(left)) ? stringsOf(right, scripts) : [];
  return hosts.filter((host) => PART_OF_HOST.test(host)).map((fresh) => ({ old: /.+/, fresh, within: 'host' }));
}

/** The calls of `replace` that end with `last`, the first first, and the string that they begin with. */
function chainTo(last: CallExpression): { calls: CallExpression[]; start: AnyNode } {
  const calls: CallExpression[] = [];
  let start: AnyNode = last;
  for (let receiver; start.type === 'CallExpression' && (receiver = receiverOf(start, REPLACES)); start = receiver) {
    calls.unshift(start);
  }
  return { calls, start };
}

export function findAddressEdits(scripts: PageScripts): AddressEdits {
  const chains = new Map<AnyNode, Replacement[][]>();
  const hosts: Replacement[][] = [];
  let cutsAddresses = false;
  for (const tree of scripts.trees) {
    simple(tree, {
      AssignmentExpression(assignment) {
        for (const each of hostsSetBy(assignment, scripts)) hosts.push([each]);
      },
      NewExpression({ callee, arguments: [, base] }) {
        cutsAddresses ||= nameOfHolder(callee) === 'URL' && isAddress(base, scripts);
      },
      CallExpression(call) {
        cutsAddresses ||= isAddress(receiverOf(call, CUTS), scripts);
        const { calls, start } = chainTo(call);
        const isTelling = calls.some(({ arguments: [old] }) => TELLING.test(textOfLiteral(old) ?? ''));
        const isOfAddress = calls.length > 0 && isAddress(start, scripts);
        if (!isTelling && !isOfAddress) return;
        // Inner calls are met first, so the whole chain takes the place of its parts.
        const readings = calls.map((each) => readingsOf(each, scripts, isOfAddress)).filter(({ length }) => length > 0);
        chains.set(start, mixtures(readings, MOST_READINGS));
      },
    });
  }
  return { chains: [...chains.values(), hosts].flat(), cutsAddresses };
}
