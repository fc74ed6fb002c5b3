/** Runs before each test file, which so gets the project's modules, its browser and its folder anew. Libraries stay loaded. */
import { vi } from 'vitest';

vi.resetModules();
