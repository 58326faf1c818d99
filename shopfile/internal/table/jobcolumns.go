package table

import (
	"cmp"
	"slices"

	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shop"
)

// jobColumn describes a column of the table of times. A new column needs an entry in jobColumns and nothing else.
type jobColumn struct {
	// role is what the user calls the column, and the heading that is written.
	role role
	// headings are those that give the role, with commas between.
	headings string
	// fields are those of the shop that the column holds, as in "Job.Due". The first is the one that its faults name,
	// for which Job.Times stands for the operations, as in JSON.
	fields string
	cells  cellKind
	// single is set where only one column of a table can have the role.
	single bool
	// guessed is set for a role that only a heading gives, and that the user cannot choose.
	guessed bool
	// inTemplate is set for a column that a workbook has even if it is empty.
	inTemplate bool
	// help is a sentence for the workbook's guide.
	help string
	// read takes a cell that is not empty into its job, and write gives the cell. They are nil for a column that
	// is read with others, as times are with their spreads, or that belongs to a factory.
	read  func(c jobCell, j *shop.Job) error
	write func(j *shop.Job) string
}

// cellKind says how a column's cells are checked and converted. The zero value leaves them as they are.
type cellKind uint8

const (
	// nameCells may not hold a spreadsheet's error value.
	nameCells cellKind = iota + 1
	// numberCells follow the table's decimal mark.
	numberCells
	// timeCells are numbers too, and are converted to the shop's unit.
	timeCells
)

// jobColumns are in the order in which they are listed and written.
var jobColumns = []jobColumn{
	{
		role: job, fields: "Job.Name", cells: nameCells, single: true,
		headings: "job, jobs, job name, job id, job no, job nr, job number, trabajo, trabajos, auftrag, auftrage, auftrag nr, " +
			"auftragsnr, auftragsnummer",
		read: func(c jobCell, j *shop.Job) error { j.Name = c.text(); return nil },
	},
	{role: stage, fields: "Job.Times Stage.Name Operation.Mean Operation.Skip Operation.Law", cells: timeCells},
	{
		role: due, fields: "Job.Due Job.DueDate", cells: timeCells, single: true, inTemplate: true,
		headings: "due, due date, due dates, due time, due by, due on, date due, deadline, delivery date, promised date, dj, " +
			"f entrega, entrega, fecha de entrega, fecha entrega, fecha limite, vencimiento, fecha de vencimiento, plazo, " +
			"plazo de entrega, termin, liefertermin, lieferdatum, endtermin, fallig, fallig am, falligkeit, falligkeitsdatum, " +
			"frist",
		help: "due and release take a time since the start, or a date.",
		read: func(c jobCell, j *shop.Job) (err error) {
			j.DueDate = c.reader.dates[c.text()]
			if j.DueDate == "" {
				j.Due, err = c.number()
			}
			return err
		},
		write: func(j *shop.Job) string { return cmp.Or(dateText(j.DueDate), optional(j.Due)) },
	},
	{
		role: release, fields: "Job.Release Job.ReleaseDate Job.ReleaseLaw", cells: timeCells, single: true,
		headings: "release, release time, release date, released, ready, ready time, ready date, arrival, arrival time, " +
			"arrival date, earliest start, available from, rj, liberacion, fecha de liberacion, llegada, fecha de llegada, " +
			"tiempo de llegada, disponible, freigabe, freigabezeit, freigabedatum, freigabetermin, ankunft, ankunftszeit, " +
			"fruhester start",
	},
	{
		role: weight, fields: "Job.Weight", cells: numberCells, single: true, inTemplate: true,
		headings: "weight, weights, w, wj, peso, ponderacion, gewicht, gewichtung",
		read:     func(c jobCell, j *shop.Job) (err error) { j.Weight, err = c.number(); return err },
		write:    func(j *shop.Job) string { return optional(j.Weight) },
	},
	{
		role: customer, fields: "Job.Customer", single: true,
		headings: "customer, customer level, customer importance, cliente, nivel de cliente, nivel del cliente, kunde, kundenstufe",
		read:     func(c jobCell, j *shop.Job) (err error) { j.Customer, err = c.level(j); return err },
		write:    func(j *shop.Job) string { return countText(j.Customer) },
	},
	{
		role: product, fields: "Job.Product", single: true,
		headings: "product, product level, product importance, producto, nivel de producto, nivel del producto, produkt, " +
			"produktstufe",
		read:  func(c jobCell, j *shop.Job) (err error) { j.Product, err = c.level(j); return err },
		write: func(j *shop.Job) string { return countText(j.Product) },
	},
	{
		role: family, fields: "Job.Family", cells: nameCells, single: true, inTemplate: true,
		headings: "family, families, job family, product family, setup family, familia, familie, produktfamilie, rustgruppe",
		read:     func(c jobCell, j *shop.Job) error { j.Family = c.text(); return nil },
		write:    func(j *shop.Job) string { return j.Family },
	},
	{role: factory, fields: "Shop.Factories", cells: nameCells, single: true, headings: factoryWords},
	{
		role: holding, fields: "Shop.HoldingCost", cells: numberCells, single: true,
		headings: "holding cost, holding costs, coste de almacenamiento, costo de almacenamiento, lagerkosten",
	},
	{
		role: running, fields: "Job.OnMachine", single: true,
		headings: "running, on machine, in progress, en curso, en maquina, lauft, in arbeit, auf maschine",
		help:     "running takes yes, or a machine's name or number.",
	},
	{
		role: after, fields: "Job.After", cells: nameCells, single: true, write: afterText,
		help: "A column after names the jobs that must be finished first, with ; between.",
	},
	{role: wait, fields: "Job.Route Step.Wait Step.WaitLaw", cells: timeCells},
	{role: perUnit, cells: numberCells, single: true, read: jobCell.addNote},
	{
		role: note, fields: "Job.Notes",
		headings: remarkWords + ", description, descripcion, beschreibung, bezeichnung",
		read:     jobCell.addNote,
	},
	{role: unused},
	{role: stageName},
	{role: duration},
	{role: step, fields: "Job.Route Step.Stage Step.Mean Step.Law"},
	{role: machineName, fields: "Step.Machines MachineTime.Machine MachineTime.Mean"},
	{role: stepLabel, fields: "Step.Label"},
	{role: stageOrder},
	{role: companion, fields: "Job.Times", guessed: true},
	{
		role: label, guessed: true,
		headings: "name, id, no, nr, number, order, orders, order id, order no, order nr, order number, order name, work order, wo, " +
			"task, item, part, part no, part number, batch, lot, sku, index, production order, sales order, wo no, wo number, " +
			"nº pedido, nº de pedido, n° pedido, numero de pedido, nº orden, nº de orden, numero de orden, of, nº of, n° of, " +
			"orden de fabricacion, orden de produccion, fa, fa nr, fa nummer, nombre, numero, n°, nº, pedido, pedidos, orden, " +
			"orden de trabajo, tarea, pieza, lote, articulo, referencia, codigo, nummer, bestellung, fertigungsauftrag, teil, " +
			"artikel, los, charge",
	},
	{
		role: quantity, guessed: true,
		headings: "units, pieces, count, batch size, lot size, pcs, unidades, uds, piezas, stuck, stk, losgrosse",
	},
	{
		role: amount, guessed: true,
		headings: "value, machines, start, end, start time, end time, finish time, completion time, lead time, slack, tardiness, " +
			"makespan, sequence, rank, status, date, year, month, week, length, width, height, size, area, volume, thickness, " +
			"diameter, zip, phone, pos, position, line, rev, revision, version, shift, day, urgency, posicion, linea, turno, dia, " +
			"urgencia, zeile, linie, schicht, dringlichkeit, durchlaufzeit, plz, valor, maquinas, inicio, fin, estado, fecha, ano, " +
			"mes, semana, largo, ancho, alto, wert, maschinen, beginn, ende, datum, jahr, monat, woche, kw, lange, breite, hohe",
	},
}

// roleNames gives the role of each heading, as word spells it.
var roleNames = func() map[string]role {
	lists := map[role]string{}
	for _, c := range jobColumns {
		lists[c.role] = c.headings
	}
	return index(lists)
}()

// description returns a role's entry, which is empty for unknown.
func (r role) description() *jobColumn {
	if i := slices.IndexFunc(jobColumns, func(c jobColumn) bool { return c.role == r }); i >= 0 {
		return &jobColumns[i]
	}
	return new(jobColumn)
}

// jobCell is a cell of the table of times.
type jobCell struct {
	reader *reader
	row    sheet.Row
	*column
}

func (c jobCell) text() string { return c.in(c.row) }

func (c jobCell) number() (*float64, error) {
	x, err := c.reader.number(c.row, c.column)
	return &x, err
}

func (c jobCell) warn(format string, args ...any) {
	c.frame.warn(c.row.Number, c.index, format, args...)
}

func (c jobCell) refuse(code problem.Code, format string, args ...any) error {
	return c.fault(c.row, problem.New(code, "", format, args...))
}

// addNote keeps the cell as a note, under its column's name.
func (c jobCell) addNote(j *shop.Job) error {
	if _, clash := j.Notes[c.noteName]; clash {
		return c.fault(c.frame.header, problem.New(problem.Conflict, "", "another note has the same name: rename one"))
	}
	if j.Notes == nil {
		j.Notes = map[string]string{}
	}
	j.Notes[c.noteName] = c.text()
	return nil
}
