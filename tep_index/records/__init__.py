"""Users' files in, valid tables out, with every fault and every row accounted for."""
