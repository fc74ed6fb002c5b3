import { groupBy } from '../lists.js';
import type { HealthObservation, SoundUse } from '../page/health.js';

/** The sounds begun before any gesture, each once. One counts as woken if any visit saw it, or its file, woken. */
export function findEarlySounds(observations: readonly Pick<HealthObservation, 'sounds'>[]): SoundUse[] {
  const sounds = observations.flatMap((observation) => observation.sounds);
  return [...groupBy(sounds, ({ url }) => url).values()].flatMap((group) => {
    const early = group.find(({ isEarly }) => isEarly);
    return early ? [{ ...early, isWoken: group.some(({ isWoken }) => isWoken) }] : [];
  });
}

/** Whether some sound began too early, and no visit saw it woken. */
export function hasUnwokenSound(observations: readonly Pick<HealthObservation, 'sounds'>[]): boolean {
  return findEarlySounds(observations).some(({ isWoken }) => !isWoken);
}
