package cli

import (
	"cmp"
	"context"
	"fmt"
	"net"
	"os"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/flowcast/flowcast/internal/app/request"
	"github.com/flowcast/flowcast/internal/app/web"
)

const (
	serveAddress       = "127.0.0.1:8421"
	serveTokenVariable = "FLOWCAST_TOKEN"
	leastServeToken    = 16
)

type serve struct {
	listen string
	config web.Config
}

func serveCommand(c *console) *cobra.Command {
	var s serve
	cmd := &cobra.Command{
		Use:   "serve",
		Short: "Plan in a web browser",
		Long: paragraphs(`Serve a page on which to load jobs, find a plan and download its reports, and the
JSON API that the page uses. Ctrl-C ends it. Nothing is saved on the server.`,
			`Only this machine can reach it, unless --listen gives another address. That needs
a token of `+strconv.Itoa(leastServeToken)+` characters or more, in `+serveTokenVariable+` or --token.`),
		Example: `  flowcast serve
  flowcast serve --listen localhost:9000
  FLOWCAST_TOKEN=$(cat token.txt) flowcast serve --listen :8421 --host planning.example`,
		Args: arguments(),
		RunE: func(cmd *cobra.Command, _ []string) error { return s.run(cmd.Context(), c) },
	}
	flags := cmd.Flags()
	flags.StringVar(&s.listen, "listen", serveAddress, "listen at `HOST:PORT`; port 0 picks a free one")
	flags.StringVar(&s.config.Token, "token", "", "ask every client for this `TOKEN` (default $"+serveTokenVariable+")")
	flags.StringSliceVar(&s.config.Hosts, "host", nil, "also answer to these `NAMES`; needs a token")
	parsed(flags, &s.config.Solves, "max-solves", request.WholeFrom(1, "such as 2"),
		fmt.Sprintf("run at most `N` searches at once (default %d)", web.DefaultSolves))
	parsed(flags, &s.config.SolveTime, "max-time", request.ParseTime,
		fmt.Sprintf("end any search after this `TIME` (default %gm)", web.DefaultSolveTime.Minutes()))
	parsed(flags, &s.config.Results, "max-results", request.WholeFrom(3, "such as 100"),
		fmt.Sprintf("keep the latest `N` results (default %d)", web.DefaultResults))
	addFlags(flags, request.Threads(&s.config.Threads))
	return cmd
}

func (s *serve) run(ctx context.Context, c *console) error {
	s.config.Token = cmp.Or(s.config.Token, os.Getenv(serveTokenVariable))
	host, err := s.check()
	if err != nil {
		return err
	}
	listener, err := net.Listen("tcp", s.listen)
	if err != nil {
		return fmt.Errorf("%w; give another address with --listen, such as localhost:0 for any free port", err)
	}
	address := listener.Addr().(*net.TCPAddr)
	if !address.IP.IsLoopback() {
		if s.config.Token == "" { // the system may resolve localhost to anything
			listener.Close()
			return badInput("%s is %s here, which other machines can reach; use --listen %s", host, address.IP, serveAddress)
		}
		c.warn("the token and the plans cross the network unencrypted; on one that you do not trust, put a proxy with HTTPS in front")
	}
	if address.IP.IsUnspecified() {
		host = "localhost"
	}
	s.config.Hosts = append(s.config.Hosts, host)
	fmt.Fprintf(c.stdout, "http://%s/\n", net.JoinHostPort(host, strconv.Itoa(address.Port)))
	c.note("Open that address in a browser. Ctrl-C ends the server.")
	s.config.Log = c.fail
	return web.New(s.config).Serve(ctx, listener)
}

// check returns the host to listen at. It runs before any port is opened.
func (s *serve) check() (host string, err error) {
	host, port, err := net.SplitHostPort(s.listen)
	if err == nil {
		_, err = strconv.ParseUint(port, 10, 16)
	}
	if err != nil {
		return "", badInput("--listen %q is no address; give a host and a port, as in %s", s.listen, serveAddress)
	}
	for _, name := range s.config.Hosts {
		if name == "" || strings.ContainsAny(name, ":/ *") {
			return "", badInput("--host %q is no name; give one without a scheme or port, as in planning.example", name)
		}
	}
	token := s.config.Token
	switch {
	case token == "" && !web.IsLoopback(host):
		return "", badInput("other machines could reach %s, so it needs a token; set %s to a secret of %d characters or more",
			s.listen, serveTokenVariable, leastServeToken)
	case token == "" && len(s.config.Hosts) > 0:
		return "", badInput("--host is for other machines, so it needs a token; set %s to a secret of %d characters or more",
			serveTokenVariable, leastServeToken)
	case token != "" && len(token) < leastServeToken:
		return "", badInput("the token is short enough to guess; give %d characters or more", leastServeToken)
	case strings.ContainsFunc(token, func(r rune) bool { return r <= ' ' || r > '~' }):
		return "", badInput("the token cannot be sent in a header; use ASCII letters, digits and punctuation, with no spaces")
	}
	return host, nil
}
