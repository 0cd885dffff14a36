"""Ground motion, liquefaction and permanent movement. Units: m, kN, kPa, s; accelerations in g."""
