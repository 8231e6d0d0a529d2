"""How far results are from measurements, from the paper, and from a finer grid."""
