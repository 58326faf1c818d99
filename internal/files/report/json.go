package report

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"iter"
	"strings"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/history"
	"github.com/flowcast/flowcast/internal/files/report/prose"
	"github.com/flowcast/flowcast/internal/problem"
)

// An object or array of up to this many bytes stays on one line.
const shortJSON = 100

// WriteJSON writes the result in the format flowcast-result/1. It is indented, but
// short objects and lists of plain values take one line each.
func WriteJSON(w io.Writer, r *flowcast.Result, _ Options) error {
	return writeJSON(w, r, "result", false)
}

// WriteFitJSON writes the fit in the format flowcast-fit/1, laid out alike.
func WriteFitJSON(w io.Writer, f *history.Fit) error { return writeJSON(w, f, "fit", true) }

func writeJSON(w io.Writer, value any, what string, escapeHTML bool) error {
	var compact bytes.Buffer
	encoder := json.NewEncoder(&compact)
	encoder.SetEscapeHTML(escapeHTML)
	if err := encoder.Encode(value); err != nil {
		return problem.New(problem.Damaged, "", "writing the %s as JSON: %w", what, err)
	}
	out := bufio.NewWriter(w)
	layOut(out, strings.TrimSpace(compact.String()), "\n")
	fmt.Fprintln(out)
	return out.Flush()
}

// layOut writes one compact value. newline ends a line and indents the next.
func layOut(out *bufio.Writer, value, newline string) {
	if len(value) <= shortJSON || isFlat(value) {
		oneLine(out, value)
		return
	}
	inner := newline + "  "
	start, depth := 1, 0
	fmt.Fprint(out, value[:1], inner)
	for i, c := range punctuation(value) {
		switch c {
		case '{', '[':
			depth++
		case '}', ']':
			depth--
		}
		switch {
		case depth == 0:
			layOut(out, value[start:i], inner)
			fmt.Fprint(out, newline, value[i:])
		case depth == 1 && c == ':':
			oneLine(out, value[start:i+1])
			start = i + 1
		case depth == 1 && c == ',':
			layOut(out, value[start:i], inner)
			fmt.Fprint(out, ",", inner)
			start = i + 1
		}
	}
}

// isFlat reports whether the value has no object or array inside it.
func isFlat(value string) bool {
	for i, c := range punctuation(value) {
		if i > 0 && (c == '{' || c == '[') {
			return false
		}
	}
	return true
}

func oneLine(out *bufio.Writer, value string) {
	start := 0
	for i, c := range punctuation(value) {
		if c == ',' || c == ':' {
			escapeControls(out, value[start:i+1])
			_ = out.WriteByte(' ') // Flush reports the error
			start = i + 1
		}
	}
	escapeControls(out, value[start:])
}

// escapeControls covers the codes that JSON allows raw but a terminal obeys.
func escapeControls(out *bufio.Writer, text string) {
	for _, r := range text {
		if r > '~' && prose.IsControl(r) {
			fmt.Fprintf(out, `\u%04x`, r)
		} else {
			_, _ = out.WriteRune(r) // Flush reports the error
		}
	}
}

// punctuation yields the brackets, commas and colons outside strings, with their offsets.
func punctuation(value string) iter.Seq2[int, byte] {
	return func(yield func(int, byte) bool) {
		quoted := false
		for i := 0; i < len(value); i++ {
			switch c := value[i]; c {
			case '\\':
				i++
			case '"':
				quoted = !quoted
			case '{', '}', '[', ']', ',', ':':
				if !quoted && !yield(i, c) {
					return
				}
			}
		}
	}
}
