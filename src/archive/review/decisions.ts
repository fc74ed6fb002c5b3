/** Which findings a review may decide, and by which numbers it names them. */
import { uniqueBy } from '../../util/collections.js';
import type { ArchiveRecord, Finding } from '../record.js';
import type { Decision } from './review-file.js';

type Findings = Pick<ArchiveRecord, 'findings' | 'restored'>;

/** The same for a finding of the original and its twin in the restored copy. */
export function keyOfFinding({ rule, message }: Pick<Finding, 'rule' | 'message'>): string {
  return `${rule} ${message}`;
}

/** The original's findings and then the restored copy's own. A finding's number is its index plus one. */
export function numberedFindings({ findings, restored }: Findings): Finding[] {
  const known = new Set(findings.map(keyOfFinding));
  const further = restored?.findings.filter((finding) => !known.has(keyOfFinding(finding))) ?? [];
  return [...findings, ...uniqueBy(further, keyOfFinding)];
}

export function mayDecide(kind: Decision['kind'], finding: Finding, { restored }: Findings): boolean {
  const { damage, question = false } = finding;
  if (kind !== 'restored') return question || (kind === 'intended' && damage);
  const remains = (each: Finding): boolean => each.damage && keyOfFinding(each) === keyOfFinding(finding);
  return damage && restored !== undefined && !restored.findings.some(remains);
}
