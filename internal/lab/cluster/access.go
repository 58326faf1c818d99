// Package cluster shares tasks among machines, through NATS JetStream. It does not
// know what a task is: a coordinator hands out JSON, and workers hand JSON back.
//
// A task may be done more than once, as when its worker was taken for lost. Only
// its first result is kept.
package cluster

import (
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"net/url"
	"os"
	"strconv"
	"strings"
)

// ErrInput matches every error that an address, a token or a certificate is at fault for.
var ErrInput = errors.New("bad input")

type inputError struct{ error }

func (inputError) Is(target error) bool { return target == ErrInput }
func (e inputError) Unwrap() error      { return e.error }

func refuse(format string, args ...any) error { return inputError{fmt.Errorf(format, args...)} }

// TokenVariable is the environment variable that may hold the token.
const TokenVariable = "FLOWCAST_NATS_TOKEN"

// Access says who may join, or proves that we may.
type Access struct {
	Token string
	// The rest are files. Credentials is a NATS .creds file. Cert and Key are our
	// own certificate, and CA signed the other side's.
	Credentials, Cert, Key, CA string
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
		return "", refuse("--creds is for an existing cluster; with --listen, use a token")
	case a.CA != "" && a.Cert == "":
		return "", refuse("with --listen, --tls-ca checks the workers' certificates, and needs --tls-cert and --tls-key")
	case !isLoopback(host) && a.Token == "":
		return "", refuse("other machines can reach %s, so it needs a token; set %s or --token to a long secret, here and on each worker", address, TokenVariable)
	case !isLoopback(host) && a.Cert == "":
		warning = "without --tls-cert and --tls-key, the token and the shops cross the network unencrypted"
	}
	_, err = a.tlsConfig()
	return warning, err
}

func splitAddress(address string) (host string, port int, err error) {
	host, digits, err := net.SplitHostPort(strings.TrimPrefix(address, "nats://"))
	number, portErr := strconv.ParseUint(digits, 10, 16)
	if err != nil || portErr != nil {
		return "", 0, refuse("cannot listen on %q; give HOST:PORT, as in 127.0.0.1:4222, or :4222 for all interfaces", address)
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
			return "", refuse("%s is not on loopback, so it needs a token or credentials; set %s or --token, or give --creds", u.Host, TokenVariable)
		case u.Scheme == "nats" && a.CA+a.Cert == "":
			warning = "unless the server asks for TLS, the login and the shops cross the network unencrypted; use tls:// or --tls-ca to insist on it"
		}
	}
	_, err = a.tlsConfig()
	return warning, err
}

func parseURLs(list string) (urls []*url.URL, err error) {
	for text := range strings.SplitSeq(list, ",") {
		if text = strings.TrimSpace(text); !strings.Contains(text, "://") {
			text = "nats://" + text
		}
		u, err := url.Parse(text)
		if err != nil || u.Hostname() == "" || u.Scheme != "nats" && u.Scheme != "tls" {
			// The text is not quoted, as it may hold a password.
			return nil, refuse("--nats takes a URL such as nats://HOST:4222 or tls://HOST:4222, or several with commas between")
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
	} else if (a.Cert == "") != (a.Key == "") {
		return nil, refuse("--tls-cert and --tls-key go together; give both")
	}
	config := &tls.Config{MinVersion: tls.VersionTLS12}
	if a.Cert != "" {
		pair, err := tls.LoadX509KeyPair(a.Cert, a.Key)
		if err != nil {
			return nil, refuse("--tls-cert and --tls-key: %w; give a certificate and its key, as PEM files", err)
		}
		config.Certificates = []tls.Certificate{pair}
	}
	if a.CA != "" {
		pool := x509.NewCertPool()
		if text, err := os.ReadFile(a.CA); err != nil {
			return nil, refuse("--tls-ca: %w; check the name", err)
		} else if !pool.AppendCertsFromPEM(text) {
			return nil, refuse("--tls-ca: %s holds no certificate; give a PEM file", a.CA)
		}
		config.RootCAs, config.ClientCAs, config.ClientAuth = pool, pool, tls.RequireAndVerifyClientCert
	}
	return config, nil
}
