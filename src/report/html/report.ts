import { enginesSection, versionsSection } from './comparisons.js';
import { editionsSection } from './editions.js';
import { findingsSection, lossesSection } from './findings.js';
import { forecastSection } from './forecast.js';
import { reviewSection, signatureSection, verdictSection } from './front.js';
import {
  changesSection,
  dependenciesSection,
  environmentSection,
  fontsSection,
  inventorySection,
} from './inventory.js';
import { notesSection } from './notes.js';
import { furtherViewsSection, opening } from './opening.js';
import { page, type ReportData } from './parts.js';
import { restorationSection } from './restoration.js';
import { filmSection, referenceSection, screenshotsSection } from './screenshots.js';
import { comparisonSection, particularsSection } from './verdict.js';

/** In print these take two pages, unless there are many decisions. */
const FRONT = [verdictSection, furtherViewsSection, reviewSection, signatureSection];
const APPENDIX = [
  versionsSection,
  notesSection,
  referenceSection,
  editionsSection,
  particularsSection,
  forecastSection,
  findingsSection,
  restorationSection,
  lossesSection,
  filmSection,
  screenshotsSection,
  dependenciesSection,
  fontsSection,
  comparisonSection,
  enginesSection,
  environmentSection,
  changesSection,
  inventorySection,
];

export function conditionReport(subject: ReportData): string {
  const [front = [], appendix] = [FRONT, APPENDIX].map((sections) => sections.map((section) => section(subject)));
  return page({ kind: 'Condition report', title: subject.record.work.title, lead: opening(subject), front, appendix });
}
