package python

// jobs has each by the name that the package sends. A row has the fields of that job's named tuple there.
var jobs = map[string]func(*call) error{
	"count": (*call).countRows, "list": (*call).list, "locate": (*call).locate, "top": (*call).top,
	"search": (*call).search, "matrix": (*call).matrix, "history": (*call).history, "show": (*call).show,

	"overlap": (*call).overlap, "clean": (*call).clean, "leaks": (*call).leaks, "dedup": (*call).dedup,
	"trace": (*call).trace, "mine": (*call).mine, "phrases": (*call).phrases,

	"read-sets": (*call).readSets, "take-sets": (*call).takeSets, "find-leaks": (*call).findLeaks,
	"pcr": (*call).pcr, "markers": (*call).markers,

	"build": (*call).build, "add": (*call).add, "update": (*call).update, "remove": (*call).remove,
	"info": (*call).info, "extent": (*call).extent, "last-number": (*call).lastNumber,
}
