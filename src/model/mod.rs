//! Products, shapes, units and PMI, read from typed entities.
