package server

import (
	"net/url"
	"slices"
)

// withForms gives some routes a twin for POST, which takes its parameters as a form in the body too. A pasted passage
// is too long for an address.
func withForms(routes []*route, paths ...string) []*route {
	for _, r := range routes {
		if slices.Contains(paths, r.path) {
			handle := func(c *call) error {
				if err := c.readForm(); err != nil {
					return err
				}
				return r.handle(c)
			}
			routes = append(routes, &route{"POST", r.path, handle, r.parameters, false})
		}
	}
	return routes
}

func (c *call) readForm() error {
	body, err := c.readBody()
	if err != nil {
		return err
	}
	form, err := url.ParseQuery(string(body))
	if err != nil {
		return badRequest("the body is no form (%v); percent-encode each value", err)
	}
	for name, values := range form {
		c.values[name] = append(c.values[name], values...)
	}
	return c.checkParameters()
}
