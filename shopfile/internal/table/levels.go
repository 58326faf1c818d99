package table

import (
	"cmp"
	"slices"

	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shop"
)

// maxLevel is the bound that shop.Validate sets, checked here too for the sake of the place.
const maxLevel = 1000

var (
	levelColumn = set("level, levels, importance, importance level, priority, customer level, product level, nivel, importancia, " +
		"prioridad, stufe, wichtigkeit, prioritat")
	kindColumn = set("kind, type, of, tipo, art, typ")
	ranked     = index(map[role]string{
		customer: "customer, customers, client, clients, customer name, customer levels, cliente, clientes, kunde, kunden",
		product:  "product, products, product name, product levels, producto, productos, produkt, produkte",
	})
)

// levels gives the importance of customers or of products by name.
type levels struct {
	names  []string
	levels []int
	lookup lookup
}

// levelsOf returns a function that tells whom a row ranks and by what name, or
// nil if the sheet does not say.
func (s *side) levelsOf() func(sheet.Row) (role, string) {
	var own []int
	for i, header := range s.header.Cells {
		if ranked[word(header)] != unknown {
			own = append(own, i)
		}
	}
	kind, name := s.find(kindColumn), s.column(label)
	switch byTab := ranked[word(s.sheet.Name)]; {
	case len(own) > 0 && (name < 0 || byTab != unknown):
		return func(row sheet.Row) (role, string) {
			given := slices.DeleteFunc(slices.Clone(own), func(i int) bool { return row.Cell(i) == "" })
			if len(given) != 1 {
				return unknown, ""
			}
			return ranked[word(s.header.Cells[given[0]])], row.Cell(given[0])
		}
	case name >= 0 && (kind >= 0 || byTab != unknown):
		return func(row sheet.Row) (role, string) { return cmp.Or(ranked[word(row.Cell(kind))], byTab), row.Cell(name) }
	}
	return nil
}

// readLevels keeps a fault in a workbook's sheet for later, as it counts only if some job needs the levels.
func (b *book) readLevels() error {
	seen := map[[2]string]int{}
	for _, s := range b.of(Levels) {
		whom, column := s.levelsOf(), s.find(levelColumn)
		if whom == nil || column < 0 {
			return s.at(problem.Invalid, s.header.Number, -1,
				"this is no table of levels: give the columns customer or product, and level")
		}
		used := []int{column, s.find(kindColumn), s.column(label)}
		for i, header := range s.header.Cells {
			if ranked[word(header)] != unknown {
				used = append(used, i)
			}
		}
		s.warnOfUnused("a sheet of levels takes customer or product, and level", used...)
		for _, row := range s.rows {
			r, name := whom(row)
			if r == unknown || name == "" {
				s.reason = cmp.Or(s.reason, s.at(problem.Invalid, row.Number, -1,
					"the row does not name one customer or one product: give each a row of its own"))
				continue
			}
			l := cmp.Or(b.levels[r], new(levels))
			b.levels[r] = l
			level, err := s.count(row, column, maxLevel)
			switch other, again := seen[[2]string{string(r), name}]; {
			case err != nil:
				s.reason = cmp.Or(s.reason, err)
			case again && other != level:
				s.reason = cmp.Or(s.reason, s.at(problem.Conflict, row.Number, column,
					"%s already has the level %d: keep one row for each", sheet.Quote(name), other))
			case !again:
				l.names, l.levels = append(l.names, name), append(l.levels, level)
				seen[[2]string{string(r), name}] = level
			}
		}
		if s.reason != nil && s.given {
			return s.reason
		}
	}
	for _, l := range b.levels {
		l.lookup = newLookup(l.names)
	}
	return nil
}

// level reads a job's importance: a name that a table ranks, which is also kept as a note, or a number.
func (c jobCell) level(j *shop.Job) (int, error) {
	if err := sheet.CheckCell(c.text()); err != nil {
		return 0, c.fault(c.row, err)
	}
	if l := c.reader.book.levels[c.role]; l != nil {
		for _, s := range c.reader.book.of(Levels) {
			if s.reason != nil {
				return 0, s.reason
			}
			s.used = true
		}
		if i := l.lookup.find(c.text()); i >= 0 {
			return l.levels[i], c.addNote(j)
		}
		return 0, c.refuse(problem.Unknown,
			"the table of levels has no %s %s: add it there, or correct the name", c.role, sheet.Quote(c.text()))
	}
	asNote, asJob := columnsOption.To("note=NAME"), columnsOption.To("job=NAME")
	x, err := c.numbers.Cell(c.row, c.index)
	if err != nil || x < 1 || x > maxLevel || x != float64(int(x)) {
		return 0, c.refuse(problem.Invalid, "%s is no importance level: write a whole number from 1 (highest) to %d, "+
			"add a table of levels, or give %v, or %v if the column names the jobs", sheet.Quote(c.text()), maxLevel, asNote, asJob)
	}
	const usual = 20
	if x > usual && !c.doubted {
		c.doubted = true
		c.warn("%s was read as an importance level: give %v if it is a %s's number, or %v if it names the job",
			c.text(), asNote, c.role, asJob)
	}
	return int(x), nil
}

// addPenalties reads rows of factory, kind, level, position and penalty, which fill each table in order.
func (b *book) addPenalties(whole *shop.Shop) error {
	plants := newFactoryLookup(whole)
	for _, s := range b.of(Penalties) {
		at := [...]int{s.column(factory), s.find(kindColumn), s.find(levelColumn), s.find(set("position")), s.find(set("penalty"))}
		for _, row := range s.rows {
			f, errPlant := plants.of(s, row, at[0])
			level, errLevel := s.count(row, at[2], maxLevel)
			position, errPosition := s.count(row, at[3], sheet.MaxJobs)
			penalty, err := s.number(row, at[4])
			if err := cmp.Or(errPlant, errLevel, errPosition, err); err != nil {
				return err
			}
			tables := map[role]*[][]float64{customer: &f.Customers.Penalties, product: &f.Products.Penalties}
			table := tables[ranked[word(row.Cell(at[1]))]]
			if table == nil {
				return s.at(problem.Invalid, row.Number, at[1], "the kind is neither customer nor product: write one of them")
			}
			if level == len(*table)+1 {
				*table = append(*table, nil)
			}
			if level > len(*table) || position != len((*table)[level-1])+1 {
				return s.at(problem.Invalid, row.Number, at[3],
					"the row is out of turn: list the levels from 1, and the positions of each from 1, with none left out")
			}
			(*table)[level-1] = append((*table)[level-1], penalty)
		}
		s.warnOfUnused("a sheet of penalties takes kind, level, position and penalty", at[:]...)
		s.used = true
	}
	return nil
}
