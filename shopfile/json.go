package shopfile

import (
	"bytes"
	"encoding/json"
	"errors"
	"strings"

	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/files/unread"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/internal/saved"
	"github.com/flowcast/flowcast/shop"
)

func isJSON(text string) bool {
	text = strings.TrimSpace(text)
	// A table may begin with a header such as [id]. A shop under a comment is
	// broken JSON, and is best refused as that.
	return strings.HasPrefix(text, "{") || strings.Contains(text, `"format": "flowcast-`) ||
		strings.HasPrefix(text, "[") && json.Valid([]byte(text))
}

// readJSON reads a shop, or the shop that a saved result records, with warnings of what that leaves out.
func readJSON(src *Source, text string, _ Options) ([]*shop.Shop, error) {
	data, start := []byte(text), 0
	var head struct {
		Format any             `json:"format"`
		Shop   json.RawMessage `json:"shop"`
	}
	if e, ok := errors.AsType[*json.SyntaxError](json.Unmarshal(data, &head)); ok {
		if strings.Contains(e.Error(), "exceeded max depth") { // encoding/json sets this limit
			return nil, atOffset(text, int(e.Offset), problem.New(problem.OverLimit, "",
				"the JSON is nested past the limit of 10000 levels: check the brackets here"))
		}
		return nil, atOffset(text, int(e.Offset), problem.New(problem.Damaged, "",
			"the JSON is broken (%w): check the commas, quotes and brackets here", e))
	}
	switch name, _ := head.Format.(string); {
	case name == saved.Format && (head.Shop == nil || string(head.Shop) == "null"):
		return nil, problem.New(problem.Missing, "", `the result records no "shop": give the file that it was made from`)
	case name == saved.Format:
		data, start = head.Shop, bytes.Index(data, head.Shop)
	case strings.HasPrefix(name, "flowcast-result/"):
		return nil, problem.New(problem.Unsupported, "",
			"the format %s is not %s, which this flowcast reads: update flowcast", sheet.Quote(name), saved.Format)
	}
	s := new(shop.Shop)
	err := s.UnmarshalJSON(data)
	if e, ok := errors.AsType[placedError](err); ok {
		err = atOffset(text, start+int(e.InputOffset()), err)
	}
	if err == nil && head.Format == saved.Format {
		whole := []byte(text)
		src.warn(unread.Warnings(whole, model.PlansLists(s))...)
		for _, warning := range saved.CheckZone(whole, s) {
			src.warn(problem.New(problem.Conflict, "clock.zone", "%s", warning))
		}
	}
	return []*shop.Shop{s}, err
}

// placedError is an error that knows how many bytes had been read.
type placedError interface {
	error
	InputOffset() int64
}

func atOffset(text string, offset int, err error) error {
	before := text[:max(0, min(offset, len(text))-1)]
	return problem.At(problem.Place{Row: 1 + strings.Count(before, "\n")}, err)
}

func writeJSON(s *shop.Shop) ([]byte, error) {
	compact, err := s.MarshalJSON()
	if err != nil {
		return nil, err
	}
	return layOut(compact), nil
}

// layOut breaks compact JSON into lines as a person would: one for each field
// of the shop or a factory, each stage, job and step, and each row of a matrix.
func layOut(compact []byte) []byte {
	var out []byte
	var broken []bool // for each open bracket, whether its entries have their own lines
	indent, inFactories := 0, false
	newLine := func() { out = append(append(out, '\n'), strings.Repeat("  ", indent)...) }
	for i := 0; i < len(compact); i++ {
		c := compact[i]
		if c == '}' || c == ']' {
			if broken[len(broken)-1] {
				indent--
				newLine()
			}
			broken = broken[:len(broken)-1]
		}
		out = append(out, c)
		switch c {
		case '"':
			end := endOfString(compact, i)
			out, i = append(out, compact[i+1:end+1]...), end
		case '{', '[':
			if len(broken) == 1 {
				inFactories = bytes.HasSuffix(compact[:i], []byte(`"factories":`))
			}
			depth := len(broken)
			if inFactories && depth >= 2 {
				depth -= 2
			}
			breaks := depth == 0 || c == '[' && (depth == 1 || compact[i+1] == '[' || bytes.HasSuffix(compact[:i], []byte(`"route":`)))
			broken = append(broken, breaks)
			if breaks {
				indent++
				newLine()
			}
		case ',', ':':
			if c == ',' && broken[len(broken)-1] {
				newLine()
			} else {
				out = append(out, ' ')
			}
		}
	}
	return append(out, '\n')
}

func endOfString(data []byte, open int) int {
	i := open + 1
	for ; data[i] != '"'; i++ {
		if data[i] == '\\' {
			i++
		}
	}
	return i
}
