package server

import (
	"crypto/sha256"
	"crypto/subtle"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strings"
)

var safeHeaders = http.Header{
	"Content-Security-Policy": {"default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; " +
		"connect-src 'self'; " +
		"base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'"},
	"X-Content-Type-Options":       {"nosniff"},
	"Referrer-Policy":              {"no-referrer"},
	"Cross-Origin-Resource-Policy": {"same-origin"},
	"Cache-Control":                {"no-store"},
}

func setSafeHeaders(h http.Header) {
	for name, value := range safeHeaders {
		h[name] = value
	}
}

// checkOrigin keeps out other sites' pages in a user's browser. One could point its own name at
// this address, or learn from how long its requests take.
func (s *Server) checkOrigin(r *http.Request) error {
	if s.CheckHost {
		host := strings.TrimSuffix((&url.URL{Host: r.Host}).Hostname(), ".")
		address, _ := netip.ParseAddr(host)
		same := func(allowed string) bool { return strings.EqualFold(allowed, host) }
		if !address.IsLoopback() && !same("localhost") && !slices.ContainsFunc(s.Hosts, same) {
			return refusal{
				http.StatusForbidden, "this server does not answer to that host name; start it with --allow-host NAME",
			}
		}
	}
	if site := r.Header.Get("Sec-Fetch-Site"); (site == "cross-site" || site == "same-site") &&
		r.Header.Get("Sec-Fetch-Dest") != "document" {
		return refusal{http.StatusForbidden, "pages of other sites may not use this server"}
	}
	return nil
}

// hasToken compares hashes, so that the time tells neither the token's bytes nor its length.
func (s *Server) hasToken(r *http.Request) bool {
	if s.Token == "" {
		return true
	}
	scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	given := sha256.Sum256([]byte(strings.TrimSpace(token)))
	wanted := sha256.Sum256([]byte(s.Token))
	return subtle.ConstantTimeCompare(given[:], wanted[:]) == 1 && strings.EqualFold(scheme, "Bearer")
}
