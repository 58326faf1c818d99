// Package cluster shares tasks among machines, through NATS JetStream. It does not
// know what a task is: a coordinator hands out JSON, and workers hand JSON back.
//
// A task may be done more than once, as when its worker was taken for lost. Only
// its first result is kept.
package cluster

import (
	"crypto/tls"
	"crypto/x509"
	"net"
	"net/netip"
	"net/url"
	"os"
	"strconv"
	"strings"

	"github.com/flowcast/flowcast/internal/problem"
)

// The settings that messages name.
var (
	listenSetting  = problem.Setting{Field: "listen"}
	natsSetting    = problem.Setting{Field: "nats"}
	tokenSetting   = problem.Setting{Field: "token"}
	credsSetting   = problem.Setting{Field: "creds"}
	certSetting    = problem.Setting{Field: "tls_cert"}
	keySetting     = problem.Setting{Field: "tls_key"}
	caSetting      = problem.Setting{Field: "tls_ca"}
	threadsSetting = problem.Setting{Field: "threads"}
)

// asNote words a problem for a warning or a note, which only the command line shows.
func asNote(err error) string { return problem.Word(err, problem.Setting.Flag) }

// TokenVariable is the environment variable that may hold the token.
const TokenVariable = "FLOWCAST_NATS_TOKEN"

// Access is what a server asks of its clients, or what a client logs in with.
type Access struct {
	Token string
	// Credentials is the name of a NATS .creds file.
	Credentials string
	// Cert and Key name the files of this side's certificate.
	Cert, Key string
	// CA names the file of the certificate that signed the other side's.
	CA string
}

func isLoopback(host string) bool {
	ip, err := netip.ParseAddr(host)
	return strings.EqualFold(host, "localhost") || err == nil && ip.Unmap().IsLoopback()
}

// CheckListen says whether a server may listen at address, and opens no socket.
func (a Access) CheckListen(address string) (warning string, err error) {
	host, _, err := splitAddress(address)
	switch {
	case err != nil:
		return "", err
	case a.Credentials != "":
		return "", problem.New(problem.Conflict, "creds", "%s is for an existing cluster; with %s, use a token",
			credsSetting, listenSetting)
	case a.CA != "" && a.Cert == "":
		return "", problem.New(problem.Missing, "tls_cert", "with %s, %s checks the workers' certificates, and needs %s and %s",
			listenSetting, caSetting, certSetting, keySetting)
	case !isLoopback(host) && a.Token == "":
		return "", problem.New(problem.Missing, "token",
			"other machines can reach %s, so it needs a token; set %s or %s to a long secret, here and on each worker",
			address, TokenVariable, tokenSetting)
	case !isLoopback(host) && a.Cert == "":
		warning = asNote(problem.New(problem.Missing, "tls_cert",
			"without %s and %s, the token and the shops cross the network unencrypted", certSetting, keySetting))
	}
	_, err = a.tlsConfig()
	return warning, err
}

func splitAddress(address string) (host string, port int, err error) {
	host, digits, err := net.SplitHostPort(strings.TrimPrefix(address, "nats://"))
	number, portErr := strconv.ParseUint(digits, 10, 16)
	if err != nil || portErr != nil {
		return "", 0, problem.New(problem.Invalid, "listen",
			"cannot listen on %q; give HOST:PORT, as in 127.0.0.1:4222, or :4222 for all interfaces", address)
	}
	return host, int(number), nil
}

// CheckURLs says whether a client may connect to a list of servers, and opens no socket.
func (a Access) CheckURLs(list string) (warning string, err error) {
	urls, err := parseURLs(list)
	if err != nil {
		return "", err
	}
	for _, u := range urls {
		switch {
		case isLoopback(u.Hostname()):
		case a.Token+a.Credentials+a.Cert == "" && u.User.String() == "":
			return "", problem.New(problem.Missing, "token",
				"%s is not on loopback, so it needs a token or credentials; set %s or %s, or give %s",
				u.Host, TokenVariable, tokenSetting, credsSetting)
		case u.Scheme == "nats" && a.CA+a.Cert == "":
			warning = asNote(problem.New(problem.Missing, "tls_ca", "unless the server asks for TLS, "+
				"the login and the shops cross the network unencrypted; use tls:// or %s to insist on it", caSetting))
		}
	}
	_, err = a.tlsConfig()
	return warning, err
}

func parseURLs(list string) (urls []*url.URL, err error) {
	for text := range strings.SplitSeq(list, ",") {
		text = strings.TrimSpace(text)
		if !strings.Contains(text, "://") {
			text = "nats://" + text
		}
		u, err := url.Parse(text)
		if err != nil || u.Hostname() == "" || u.Scheme != "nats" && u.Scheme != "tls" {
			// The text is not quoted, as it may hold a password.
			return nil, problem.New(problem.Invalid, "nats",
				"%s takes a URL such as nats://HOST:4222 or tls://HOST:4222, or several with commas between", natsSetting)
		}
		urls = append(urls, u)
	}
	return urls, nil
}

// hosts names the servers without any password.
func hosts(list string) string {
	urls, _ := parseURLs(list) // they have been checked
	names := make([]string, len(urls))
	for i, u := range urls {
		names[i] = u.Host
	}
	return strings.Join(names, ", ")
}

// tlsConfig suits a client and a server alike. It is nil where no file is given.
func (a Access) tlsConfig() (*tls.Config, error) {
	if a.Cert+a.Key+a.CA == "" {
		return nil, nil
	}
	if (a.Cert == "") != (a.Key == "") {
		return nil, problem.New(problem.Missing, "tls_cert", "%s and %s go together; give both", certSetting, keySetting)
	}
	config := &tls.Config{MinVersion: tls.VersionTLS12}
	if a.Cert != "" {
		pair, err := tls.LoadX509KeyPair(a.Cert, a.Key)
		if err != nil {
			return nil, problem.New(problem.Invalid, "tls_cert", "%s and %s: %w; give a certificate and its key, as PEM files",
				certSetting, keySetting, err)
		}
		config.Certificates = []tls.Certificate{pair}
	}
	if a.CA != "" {
		text, err := os.ReadFile(a.CA)
		if err != nil {
			return nil, problem.New(problem.Invalid, "tls_ca", "%s: %w; check the name", caSetting, err)
		}
		pool := x509.NewCertPool()
		if !pool.AppendCertsFromPEM(text) {
			return nil, problem.New(problem.Invalid, "tls_ca", "%s: %s holds no certificate; give a PEM file", caSetting, a.CA)
		}
		config.RootCAs, config.ClientCAs, config.ClientAuth = pool, pool, tls.RequireAndVerifyClientCert
	}
	return config, nil
}
