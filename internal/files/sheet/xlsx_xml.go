package sheet

import (
	"bufio"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/flowcast/flowcast/internal/problem"
)

const maxDepth = 100

// element is an XML element that has ended, with the text directly in it.
type element struct {
	name, parent string
	attrs        []xml.Attr
	text         []byte
	// phonetic is set anywhere within a reading aid, which a cell does not show.
	phonetic bool
}

func (e element) attr(name string) string {
	for _, a := range e.attrs {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

func (e element) is(name string) bool { return e.attr(name) == "1" || e.attr(name) == "true" }

// walk visits each element of a part as it ends, so children come before their parent.
func (w *workbook) walk(part string, visit func(element) error) error {
	f := w.parts[part]
	if f == nil {
		return damaged(fmt.Errorf("the part %s is missing", Quote(part)))
	}
	// archive/zip refuses a part that is longer than it claims.
	w.unpacked += min(f.UncompressedSize64, MaxUnpacked+1)
	if w.unpacked > MaxUnpacked {
		return errUnpacked
	}
	r, err := f.Open()
	if err != nil {
		return damaged(err)
	}
	defer func() { _ = r.Close() }()
	decoder := newDecoder(r)
	open := []element{{}}
	var text []byte
	for {
		token, err := decoder.RawToken()
		switch {
		case errors.Is(err, io.EOF) && len(open) == 1:
			return nil
		case err != nil:
			return damaged(err)
		}
		last := len(open) - 1
		switch t := token.(type) {
		case xml.StartElement:
			if last == maxDepth {
				return damaged(fmt.Errorf("its XML is nested past the limit of %d levels", maxDepth))
			}
			e := element{name: t.Name.Local, parent: open[last].name, attrs: t.Attr}
			e.phonetic = open[last].phonetic || e.name == "rPh"
			open, text = append(open, e), text[:0]
		case xml.CharData:
			text = append(text, t...)
		case xml.EndElement:
			if open[last].name != t.Name.Local {
				return damaged(errors.New("its XML tags do not match"))
			}
			open[last].text = text
			if err := visit(open[last]); err != nil {
				return err
			}
			open, text = open[:last], text[:0]
		}
	}
}

// newDecoder reads XML in UTF-16, which its first bytes show, or else in the encoding that it declares.
func newDecoder(part io.Reader) *xml.Decoder {
	buffered := bufio.NewReader(part)
	start, _ := buffered.Peek(4) // a fault is met again in reading
	var r io.Reader = buffered
	wide := wideEncoding(start)
	if wide != nil {
		r = wide.NewDecoder().Reader(r)
	}
	decoder := xml.NewDecoder(&shortTags{r: r})
	decoder.CharsetReader = func(name string, r io.Reader) (io.Reader, error) {
		// Some programs declare UTF-16 and write UTF-8.
		if wide != nil || strings.HasPrefix(strings.ToLower(name), "utf") {
			return r, nil
		}
		declared, err := named(name)
		if err != nil {
			return nil, errors.New("the encoding is unknown")
		} else if declared == nil {
			return r, nil
		}
		return declared.NewDecoder().Reader(r), nil
	}
	return decoder
}

var errUnpacked = problem.New(problem.OverLimit, "",
	"the workbook unpacks to more than the limit of %d MiB: remove sheets, or save the table as CSV", MaxUnpacked>>20)

// shortTags ends a part with a huge tag or text, which encoding/xml would keep whole.
type shortTags struct {
	r   io.Reader
	run int // bytes since the last read that held a <
}

func (s *shortTags) Read(p []byte) (int, error) {
	const most = 1 << 20
	n, err := s.r.Read(p)
	s.run += n
	if bytes.IndexByte(p[:n], '<') >= 0 {
		s.run = 0
	}
	if s.run > most {
		return 0, errors.New("one tag or text is past the limit of 1 MiB")
	}
	return n, err
}
