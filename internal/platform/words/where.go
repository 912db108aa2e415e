package words

import (
	"fmt"
	"strings"
)

// ParseWhere reads conditions of the form LABEL=VALUE, which an error calls by some name.
func ParseWhere(name string, conditions []string) (where map[string][]string, err error) {
	for _, condition := range conditions {
		label, value, found := strings.Cut(condition, "=")
		if !found {
			return nil, fmt.Errorf("%s%.60s has no value; write it like source=web", name, condition)
		}
		if where == nil {
			where = map[string][]string{}
		}
		where[label] = append(where[label], value)
	}
	return where, nil
}
