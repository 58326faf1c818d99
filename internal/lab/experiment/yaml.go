package experiment

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/goccy/go-yaml"
	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/parser"
)

// node is a YAML value with its line. A scalar stays the text that was written,
// for its setting to parse. An empty value is a scalar without text.
type node struct {
	line          int
	text          string
	isList, isMap bool
	items         []*node
	// keys has one for each item of a map.
	keys []*node
}

// mistake is an error at a line of the design.
type mistake struct {
	line int
	error
}

func (m mistake) Unwrap() error { return m.error }

func at(line int, format string, args ...any) error {
	return mistake{line, fmt.Errorf(format, args...)}
}

func parseYAML(text string) (root *node, err error) {
	defer func() {
		if recover() != nil { // the parser panics on a few malformed texts
			err = at(1, "this is not valid YAML; check its brackets, quotes and indents")
		}
	}()
	// Text pasted from a page has no-break spaces, which look like the spaces that YAML needs.
	file, err := parser.ParseBytes([]byte(strings.NewReplacer("\r\n", "\n", "\r", "\n", "\u00a0", " ").Replace(text)), 0)
	if fault, ok := errors.AsType[yaml.Error](err); ok && fault.GetToken() != nil {
		return nil, at(fault.GetToken().Position.Line, "this is not valid YAML: %s; "+
			"indent with spaces, and put quotes around a value with signs such as * or [", fault.GetMessage())
	} else if err != nil {
		return nil, at(1, "this is not valid YAML: %w", err)
	}
	documents := slices.DeleteFunc(file.Docs, func(d *ast.DocumentNode) bool {
		return d.Body == nil || d.Body.Type() == ast.DirectiveType
	})
	switch len(documents) {
	case 0:
		return &node{line: 1, isMap: true}, nil
	case 1:
		return anchors{}.convert(documents[0].Body)
	}
	return nil, at(documents[1].Body.GetToken().Position.Line, "a second document begins here; keep one design in a file")
}

type anchors map[string]*node

func (a anchors) convert(from ast.Node) (*node, error) {
	n := &node{line: from.GetToken().Position.Line}
	switch from := from.(type) {
	case *ast.NullNode:
	case *ast.StringNode:
		n.text = strings.TrimSpace(from.Value)
	case *ast.LiteralNode:
		n.text = strings.TrimSpace(from.Value.Value)
	case *ast.TagNode:
		return a.convert(from.Value)
	case *ast.MappingKeyNode:
		return a.convert(from.Value)
	case *ast.AnchorNode:
		value, err := a.convert(from.Value)
		a[from.Name.GetToken().Value] = value
		return value, err
	case *ast.AliasNode:
		name := from.Value.GetToken().Value
		if a[name] == nil {
			return nil, at(n.line, "*%s refers to no anchor; if it is a pattern of files, put it in quotes", name)
		}
		return a[name], nil
	case *ast.SequenceNode:
		n.isList = true
		for _, value := range from.Values {
			item, err := a.convert(value)
			if err != nil {
				return nil, err
			}
			n.items = append(n.items, item)
		}
	case *ast.MappingValueNode:
		return n, a.fill(n, from)
	case *ast.MappingNode:
		return n, a.fill(n, from.Values...)
	default:
		n.text = from.GetToken().Value
	}
	return n, nil
}

func (a anchors) fill(n *node, pairs ...*ast.MappingValueNode) error {
	n.isMap = true
	var merged []*node
	for _, pair := range pairs {
		key, err := a.convert(pair.Key)
		if err != nil {
			return err
		}
		value, err := a.convert(pair.Value)
		switch {
		case err != nil:
			return err
		case pair.Key.IsMergeKey() && value.isMap:
			merged = append(merged, value)
		case key.text == "":
			return at(key.line, "a name is missing before the colon")
		case n.get(key.text) != nil:
			return at(key.line, "%s is given twice; keep one", key.text)
		default:
			n.keys, n.items = append(n.keys, key), append(n.items, value)
		}
	}
	for _, other := range merged {
		for i, key := range other.keys {
			if n.get(key.text) == nil {
				n.keys, n.items = append(n.keys, key), append(n.items, other.items[i])
			}
		}
	}
	return nil
}

// get returns nil where n is nil or lacks the key.
func (n *node) get(key string) *node {
	if n != nil {
		if i := slices.IndexFunc(n.keys, func(k *node) bool { return k.text == key }); i >= 0 {
			return n.items[i]
		}
	}
	return nil
}

func (n *node) isEmpty() bool { return n == nil || n.text == "" && len(n.items) == 0 }

// list takes a single value for a list of one.
func (n *node) list() []*node {
	switch {
	case n.isEmpty():
		return nil
	case n.isList:
		return n.items
	}
	return []*node{n}
}

// texts returns a scalar, or the scalars of a list.
func (n *node) texts(what string) (texts []string, err error) {
	if n.isEmpty() {
		return nil, at(n.line, "%s has no value; give one, or leave it out", what)
	}
	for _, item := range n.list() {
		if item.text == "" {
			return nil, at(item.line, "%s takes a plain value or a list of such; if the value holds a colon, put it in quotes", what)
		}
		texts = append(texts, item.text)
	}
	return texts, nil
}

// scalar returns "" for a nil node.
func (n *node) scalar(what string) (string, error) {
	switch {
	case n == nil:
		return "", nil
	case n.isEmpty():
		return "", at(n.line, "%s has no value; give one, or leave it out", what)
	case n.text == "":
		return "", at(n.line, "%s takes one plain value; if it holds a colon, put it in quotes", what)
	}
	return n.text, nil
}

// only checks that n is a map of these keys.
func (n *node) only(what string, keys ...string) error {
	if !n.isMap {
		return at(n.line, "%s is made of lines such as KEY: VALUE, with the keys %s", what, strings.Join(keys, ", "))
	}
	for _, key := range n.keys {
		if !slices.Contains(keys, key.text) {
			return at(key.line, "%s has no key %q; use %s", what, key.text, strings.Join(keys, ", "))
		}
	}
	return nil
}
