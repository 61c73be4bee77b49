"""A catamaran in shallow water, below and above the critical speed: its squat, interference and wash."""

import hullwright

ferry = hullwright.load(hullwright.sample("ferry.step"), waterline=0)
for knots in (12, 25):
    result = hullwright.resistance(ferry, knots=knots, depth=6, cuts=[20], quality="coarse")
    assert result.flow and result.interference
    print(f"Depth Froude number at {knots} knots: {result.depth_froude:.2f}")
    print(f"Squat at {knots} knots: {result.squat:.2f} m, with {result.keel_clearance:.2f} m under the keel")
    print(f"Interference at {knots} knots: {100 * result.interference.total:.1f} % of the total resistance")
    print(f"Wave height at {knots} knots: {result.flow.cuts[0].height:.2f} m, 20 m from the track")
