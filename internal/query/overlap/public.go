package overlap

// Public returns some results as the root package's Overlaps. That package sets this function, so that a scan's
// results take the same form as an index's.
var Public func(*Items, []Result) any
