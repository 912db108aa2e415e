package index

// Behind returns the index behind one of the root package, which sets this function. It lets the jobs in package
// corpus use searches that the root package does not export.
var Behind func(public any) *Index
