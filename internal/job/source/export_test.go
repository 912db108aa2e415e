package source

// MaxKeptBytes lets a test put questions off to further scans.
var MaxKeptBytes = &maxKeptBytes
