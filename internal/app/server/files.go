package server

import "path"

// The system's table of types cannot be relied on.
var contentTypes = map[string]string{
	".html": "text/html; charset=utf-8", ".css": "text/css; charset=utf-8", ".js": "text/javascript; charset=utf-8",
	".svg": "image/svg+xml", ".json": "application/json",
}

func serveFile(name string) func(*call) error {
	return func(c *call) error {
		body, err := files.ReadFile(name)
		if err != nil {
			return err
		}
		return c.sendAs(contentTypes[path.Ext(name)], body)
	}
}

// pageRoutes need no token, since the page holds nothing of the collection, and asks for it.
func pageRoutes() []*route {
	routes := []*route{{method: "GET", path: "/", handle: serveFile("page/index.html"), open: true}}
	entries, _ := files.ReadDir("page") // It is compiled in.
	for _, e := range entries {
		if name := "page/" + e.Name(); path.Ext(name) != ".html" {
			routes = append(routes, &route{method: "GET", path: "/" + name, handle: serveFile(name), open: true})
		}
	}
	return routes
}
