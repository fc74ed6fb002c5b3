import type { CDPSession } from 'puppeteer-core';
import type { Conditions, Variation } from '../conditions.js';

interface Emulation extends Pick<Variation, 'scale' | 'isDark'> {
  userAgent: string;
  /** Time zone and locale hold for a whole process, which a pop-up shares with its opener. */
  isFirstOfProcess: boolean;
}

/** Sends the commands that give a window the screen, language and place of `conditions`. */
export function emulate(
  session: CDPSession,
  { viewport: { width, height }, locale, timeZone }: Conditions,
  { userAgent, isFirstOfProcess, scale = 1, isDark }: Emulation,
): Promise<unknown>[] {
  return [
    session.send('Emulation.setDeviceMetricsOverride', {
      ...{ width, height, screenWidth: width, screenHeight: height },
      deviceScaleFactor: scale,
      mobile: false,
    }),
    session.send('Emulation.setUserAgentOverride', { userAgent, acceptLanguage: locale }),
    ...(isFirstOfProcess
      ? [
          session.send('Emulation.setTimezoneOverride', { timezoneId: timeZone }),
          session.send('Emulation.setLocaleOverride', { locale }),
        ]
      : []),
    session.send('Emulation.setFocusEmulationEnabled', { enabled: true }),
    session.send('Emulation.setEmulatedMedia', {
      features: [
        { name: 'prefers-color-scheme', value: isDark ? 'dark' : 'light' },
        { name: 'prefers-reduced-motion', value: 'no-preference' },
      ],
    }),
  ];
}
