package web

import (
	"crypto/sha256"
	"crypto/subtle"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strings"
)

// IsLoopback reports whether a host, without its port, can only be this machine.
func IsLoopback(host string) bool {
	address, err := netip.ParseAddr(host)
	return strings.EqualFold(host, "localhost") || err == nil && address.IsLoopback()
}

// admit keeps other sites, and people without the token, from the API. The page's
// own files hold no secret, so a link from anywhere may open them.
func (s *Server) admit(r *http.Request) error {
	if host := (&url.URL{Host: r.Host}).Hostname(); !s.answersTo(host) {
		return refuse(http.StatusForbidden,
			"this server does not answer to the name %q; use the address that it printed, or add the name to its hosts", host)
	}
	if !strings.HasPrefix(r.URL.Path, "/api/") {
		return nil
	}
	if !sameOrigin(r) {
		return refuse(http.StatusForbidden, "the request comes from another site; use this server's own page")
	}
	if s.config.Token != "" && !hasToken(r, s.config.Token) {
		return refuse(http.StatusUnauthorized, "the token is missing or wrong; send it as Authorization: Bearer TOKEN")
	}
	return nil
}

// answersTo stops DNS rebinding, in which another site's name comes to mean this
// machine. An address in digits cannot be rebound.
func (s *Server) answersTo(host string) bool {
	_, err := netip.ParseAddr(host)
	return IsLoopback(host) || err == nil && s.config.Token != "" ||
		slices.ContainsFunc(s.config.Hosts, func(name string) bool { return strings.EqualFold(name, host) })
}

// sameOrigin is stricter than http.CrossOriginProtection, which lets every GET
// through: here a GET can draw a report. Programs send neither header.
func sameOrigin(r *http.Request) bool {
	if site := r.Header.Get("Sec-Fetch-Site"); site != "" && site != "same-origin" && site != "none" {
		return false
	}
	origin := r.Header.Get("Origin")
	return origin == "" || strings.EqualFold(origin, "http://"+r.Host) || strings.EqualFold(origin, "https://"+r.Host)
}

// hasToken compares hashes, so that the time taken does not tell the token's length.
func hasToken(r *http.Request, token string) bool {
	scheme, given, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	a, b := sha256.Sum256([]byte(given)), sha256.Sum256([]byte(token))
	return strings.EqualFold(scheme, "Bearer") && subtle.ConstantTimeCompare(a[:], b[:]) == 1
}

const (
	pagePolicy = "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
	// A report runs its own script, but in an origin of its own and with no network.
	reportPolicy = "sandbox allow-scripts; default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; " +
		"img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'self'"
)

func setSafeHeaders(h http.Header) {
	h.Set("Content-Security-Policy", pagePolicy)
	h.Set("X-Content-Type-Options", "nosniff")
	h.Set("Cross-Origin-Resource-Policy", "same-origin")
	h.Set("Cache-Control", "no-store")
}
