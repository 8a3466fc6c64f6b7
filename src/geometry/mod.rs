//! Curves, surfaces, trimmed faces and closest points. Knows nothing of STEP.
