/** The library's advice names options of the command line. These are the same steps in the app. */
const IN_THE_APP: [RegExp, string][] = [
  [/check it with --accept/g, 'choose “Accept it as it is now”'],
  [/Name the start page with --entry\..*/, 'Choose the start page.'],
  [/[^.]*name its start page as a single file\./, 'Choose a folder that holds this work alone.'],
  [/^Name the folder that holds the work, or its start page\./, 'Choose the folder that holds the work.'],
  [/^To make an archive of a work, use.*/, 'If it is a work, move it out of this folder, and take it in.'],
  [/^Run "netart-preserve verify" for the full list, and use/, 'Use'],
  [/^Check it with "netart-preserve verify".*/, 'Copy it into the folder of archives.'],
  [/"netart-preserve play --original"/g, '“Show in a gallery”'],
  [/"vendor --restore"/g, '“Restore”'],
  [/"vendor --video"/g, '“Add a film” when you take it in'],
  [/supply it with --mirror/g, 'supply it under Findings'],
  [/supply the file with --mirror/g, 'supply the file under Findings'],
  [/put it in a copy of the folder/g, 'supply it under Findings'],
  [/ Add any that it needs with --include\./g, ''],
  [/Name each with --entry\./g, 'Give each as the start page.'],
  [/--wayback\b/g, 'the Internet Archive'],
  [/leave --timestamp out/g, 'leave the authority empty'],
  [/--timestamp cannot be/g, "The authority's address cannot be"],
  [/The name after --by/g, 'Your name'],
  [/Put its passphrase in \w+\./, 'Type its passphrase.'],
  [/Add --force to make the archives anew, or move this one away.*/, 'Move this one away, or remove its row.'],
];

export function inAppWords(text: string): string {
  return IN_THE_APP.reduce((result, [pattern, words]) => result.replace(pattern, words), text);
}

/** Such as "2 January 2027". A spreadsheet may have rewritten the ledger's dates, which then stay as they are. */
export function dayOf(date: string): string {
  if (!/^\d{4}-\d\d-\d\d/.test(date)) return date;
  return new Date(date).toLocaleDateString('en-GB', { day: 'numeric', month: 'long', year: 'numeric' });
}
