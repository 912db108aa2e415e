// Package docfreq answers exactly, for any substring, in how many documents it occurs.
//
// Make an index with [Create], [Builder.Add] and [Builder.Commit]. Open it again with [Open],
// which takes the same short time whatever its size. Ask with [Index.Count], or with
// [Index.CountBatch], which is several times faster for each pattern.
//
// A [Query] combines patterns, for [Index.List], [Index.Locate], [Index.Top] and [Index.Search].
// [Index.Extract] gives the text back, and [Index.Mine] finds what documents share. [Append],
// [Remove], [Merge] and [Compact] change an index on disk.
//
// Documents and patterns are any bytes. Occurrences may overlap, and none spans two documents.
// Long work uses as many cores as [runtime.GOMAXPROCS] allows.
//
// The methods start from Gagie, Hartikainen, Kärkkäinen, Navarro, Puglisi and Sirén,
// "Document Counting in Practice".
package docfreq
