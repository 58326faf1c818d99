package sheet

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// value is what a cell holds or a formula gives. x is NaN for a text, and for what is not known.
type value struct {
	x float64
	// emptyCell counts as 0 in arithmetic, and emptyText is "".
	emptyCell, emptyText bool
}

var unknownValue = value{x: math.NaN()}

// reference is a cell's place. sheet is empty for the formula's own sheet.
type reference struct {
	sheet       string
	row, column int
}

// calculator works out simple formulas: numbers, cells, + - * /, comparisons, IF, MAX, MIN and SUM. It only
// serves to check a stored result. excelize knows more functions, but sets no limit to its time or memory.
type calculator struct {
	cell func(reference) value
	// steps is what is left of the work allowed, for all formulas together.
	steps int
	// rest is the unread part of a formula, which was copied so many rows down and columns to the right.
	rest        string
	down, right int
	failed      bool
}

// longestFormula is a spreadsheet's own limit, and here bounds the nesting.
const longestFormula = 8192

func (c *calculator) calculate(formula string, down, right int) value {
	c.steps -= len(formula)
	if c.steps < 0 || len(formula) > longestFormula {
		return unknownValue
	}
	c.rest, c.down, c.right, c.failed = formula, down, right, false
	if v := c.comparison(); !c.failed && c.rest == "" {
		return v
	}
	return unknownValue
}

// take passes the first of the signs that comes next, and returns it.
func (c *calculator) take(signs ...string) string {
	c.rest = strings.TrimLeft(c.rest, " \n")
	for _, sign := range signs {
		if rest, found := strings.CutPrefix(c.rest, sign); found && !c.failed {
			c.rest = rest
			return sign
		}
	}
	return ""
}

func (c *calculator) need(sign string) { c.failed = c.take(sign) == "" }

func (c *calculator) comparison() value {
	left := c.sum()
	sign := c.take("<=", ">=", "<>", "<", ">", "=")
	if sign == "" {
		return left
	}
	// Spreadsheets compare only 15 digits.
	switch right := c.sum(); {
	case left.x != right.x && !(math.Abs(left.x-right.x) > 1e-13*math.Abs(left.x)):
		return unknownValue
	case compares(left.x, sign, right.x):
		return value{x: 1}
	}
	return value{}
}

// compares reports whether x and y stand as a sign such as <= says.
func compares(x float64, sign string, y float64) bool {
	return x < y && strings.Contains(sign, "<") || x > y && strings.Contains(sign, ">") || x == y && strings.Contains(sign, "=")
}

func (c *calculator) sum() value {
	for v := c.product(); ; {
		switch c.take("+", "-") {
		case "+":
			v = value{x: v.x + c.product().x}
		case "-":
			v = value{x: v.x - c.product().x}
		default:
			return v
		}
	}
}

func (c *calculator) product() value {
	for v := c.operand(); ; {
		switch c.take("*", "/") {
		case "*":
			v = value{x: v.x * c.operand().x}
		case "/":
			v = value{x: v.x / c.operand().x}
		default:
			return v
		}
	}
}

var (
	constant = regexp.MustCompile(`^(?:"(?:[^"]|"")*"|\d+(?:\.\d*)?(?:E[+-]?\d+)?)`)
	oneCell  = regexp.MustCompile(`^(?:(?:'([^']+)'|([\pL\d_.]+))!)?(\$?)([A-Z]{1,3})(\$?)(\d{1,7})`)
)

func (c *calculator) operand() value {
	switch opening := c.take("-", "+", "(", "IF(", "MAX(", "MIN(", "SUM("); opening {
	case "-":
		return value{x: -c.operand().x}
	case "+":
		return c.operand()
	case "(":
		defer c.need(")")
		return c.comparison()
	case "IF(":
		return c.choice()
	case "MAX(", "MIN(", "SUM(":
		return aggregate(opening, c.arguments())
	}
	if at, ok := c.reference(); ok {
		return c.cell(at)
	}
	text := constant.FindString(c.rest)
	c.rest, c.failed = c.rest[len(text):], c.failed || text == ""
	if x, ok := Number(text); ok {
		return value{x: x}
	}
	return value{x: math.NaN(), emptyText: text == `""`}
}

func (c *calculator) choice() value {
	defer c.need(")")
	test := c.comparison()
	c.need(",")
	yes, no := c.comparison(), value{}
	if c.take(",") != "" {
		no = c.comparison()
	}
	switch {
	case math.IsNaN(test.x):
		return unknownValue
	case test.x != 0:
		return yes
	}
	return no
}

func (c *calculator) reference() (at reference, ok bool) {
	m := oneCell.FindStringSubmatch(c.rest)
	if m == nil {
		return at, false
	}
	at.column, _ = address(m[4])
	if at.column >= maxColumns {
		return at, false // a name, such as ZZZ1
	}
	c.rest, at.sheet = c.rest[len(m[0]):], m[1]+m[2]
	if m[3] == "" {
		at.column += c.right
	}
	at.row, _ = strconv.Atoi(m[6])
	if m[5] == "" {
		at.row += c.down
	}
	return at, true
}

// arguments reads numbers and ranges up to the closing bracket, and leaves out empty cells.
func (c *calculator) arguments() (numbers []float64) {
	defer c.need(")")
	add := func(v value) {
		if !v.emptyCell {
			numbers = append(numbers, v.x)
		}
	}
	for more := true; more; more = c.take(",") != "" {
		c.take()
		start := c.rest
		first, ok := c.reference()
		if !ok || c.take(":") == "" {
			c.rest = start
			add(c.comparison())
			continue
		}
		last, ok := c.reference()
		rows, columns := last.row-first.row+1, last.column-first.column+1
		if !ok || rows < 1 || columns < 1 || rows > c.steps/columns {
			c.failed = true
			return nil
		}
		c.steps -= rows * columns
		for i := range rows * columns {
			add(c.cell(reference{first.sheet, first.row + i/columns, first.column + i%columns}))
		}
	}
	return numbers
}

func aggregate(opening string, numbers []float64) (v value) {
	switch {
	case len(numbers) == 0:
	case opening == "MAX(":
		v.x = slices.Max(numbers)
	case opening == "MIN(":
		v.x = slices.Min(numbers)
	default:
		for _, x := range numbers {
			v.x += x
		}
	}
	return v
}
