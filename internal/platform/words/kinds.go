package words

import (
	"fmt"
	"regexp"
	"strings"
	"sync"
)

// FirstOfEachKind keeps the first three messages of each kind, and then says how many more there are. Twenty lines
// of one kind would hide the one that matters.
func FirstOfEachKind(messages []string) (kept []string) {
	const shown = 3
	byKind := map[string][]string{}
	var kinds []string
	for _, message := range messages {
		kind := kindOf(message)
		if byKind[kind] == nil {
			kinds = append(kinds, kind)
		}
		byKind[kind] = append(byKind[kind], message)
	}
	for _, kind := range kinds {
		own := byKind[kind]
		if len(own) > shown+1 { // One more takes no more room than its count.
			own = append(own[:shown], fmt.Sprintf("and %s like these", Plural(len(own)-shown, "more message")))
		}
		kept = append(kept, own...)
	}
	return kept
}

// particulars are the numbers, the quotations and the asides of a message.
var particulars = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`\d+|"[^"]*"|\([^)]*\)`) })

// kindOf returns the mend that a message ends with, or else its last clause, without its particulars.
func kindOf(message string) string {
	message = particulars().ReplaceAllString(message, "")
	for _, separator := range []string{"; ", ": ", ", "} {
		if at := strings.LastIndex(message, separator); at >= 0 {
			return message[at:]
		}
	}
	return message
}
