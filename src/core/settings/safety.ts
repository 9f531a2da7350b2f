/** Rules that are always on. The property test switches each off in a copy of the build, to show that it would notice. */
export const SAFETY = {
  keepsEffects: true,
  meetsMocks: true,
  keepsRigidCycles: true,
  loadsUnknown: true,
  expectsChangesByOthers: true,
};
