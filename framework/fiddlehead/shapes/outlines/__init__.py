"""What is made of a generator's outline: a trace, and a morph. Also the morph by points, which needs none."""
