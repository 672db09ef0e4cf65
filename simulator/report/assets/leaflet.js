// @ts-check
// Leaflet's own script runs first. This takes it out of the two global names that it leaves.

export const L = Reflect.get(globalThis, "L");

for (const name of ["L", "leaflet"]) Reflect.deleteProperty(globalThis, name);
