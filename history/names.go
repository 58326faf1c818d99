package history

import (
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/flowcast/flowcast/internal/files/sheet"
)

// The roles of columns.
const (
	roleStage   = "stage"
	roleActual  = "actual"
	rolePlanned = "planned"
	roleJob     = "job"
	roleFactory = "factory"
	roleIgnore  = "ignore"
)

// Roles lists the roles that [Options.Columns] can give.
func Roles() []string {
	return []string{roleStage, roleActual, rolePlanned, roleJob, roleFactory, roleIgnore}
}

// The words of headers, as headerKey spells them.
var (
	actualWords  = strings.Fields("actual actuals act real measured observed ist tatsachliche gemessene medido")
	plannedWords = strings.Fields("planned plan est estimated estimate standard expected target nominal soll vorgabe geplant geplante " +
		"planificado planificada previsto prevista estimado estimada estandar planeado")
	timeWords  = strings.Fields("time duration processingtime runtime cycletime tiempo duracion zeit dauer bearbeitungszeit")
	totalWords = strings.Fields("total totals grandtotal sum average mean summe gesamt mittelwert suma totales promedio")
	// otherWords name numbers that are no stage.
	otherWords = slices.Concat(totalWords, strings.Fields(
		"quantity qty pieces count price cost priority weight due duedate deadline release "+
			"date day week month year shift no nr number index row run batch lot operator start end finish "+
			"cantidad precio coste prioridad peso fecha dia semana mes ano turno lote inicio fin "+
			"menge anzahl stuckzahl preis kosten prioritat gewicht datum tag woche kw monat jahr schicht los charge beginn ende "+
			"pos position line pcs units uds unidades piezas stk stuck of"))
	// otherEnds finds the same in a longer header, such as "Kundennr." or "Nº cliente".
	otherEnds = regexp.MustCompile(`(?i)^(n[º°]|no\. )|` +
		`(nr|nummer|menge|preis|kosten|wert|[ _](id|no|number|code|qty|quantity|price|cost))\.?$|[#€$£%]`)
)

// namesNoStage reports whether a header is that of numbers that are no times.
func namesNoStage(header string) bool {
	return slices.Contains(otherWords, headerKey(header)) || otherEnds.MatchString(header)
}

// usualNames lists each role's headers, the likeliest first. What recurs is a product
// and not an order, so that comes before the order's number.
var usualNames = map[string][]string{
	roleStage: strings.Fields("stage stagename step operation process workcenter workcentre station workstation machine resource " +
		"etapa fase operacion proceso estacion puesto centrodetrabajo maquina " +
		"stufe arbeitsgang vorgang schritt arbeitsschritt prozess arbeitsplatz maschine"),
	roleActual: slices.Concat(withTimeWords(actualWords), timeWords,
		strings.Fields("minutes hours seconds minutos horas minuten stunden")),
	rolePlanned: withTimeWords(plannedWords),
	roleJob: strings.Fields("job jobname jobid trabajo product part item article sku producto pieza articulo produkt artikel teil " +
		"order orderid orderno ordernumber workorder pedido orden auftrag auftragsnummer auftragsnr name nombre id"),
	roleFactory: strings.Fields("factory plant site fabrica planta werk fabrik standort"),
}

func withTimeWords(words []string) (names []string) {
	for _, word := range words {
		names = append(names, word)
		for _, noun := range timeWords {
			names = append(names, word+noun, noun+word)
		}
	}
	return names
}

// nameKey is the same for names that differ only in letter case and spacing.
func nameKey(name string) string {
	return strings.Join(strings.Fields(strings.ToLower(norm.NFKC.String(name))), " ")
}

// stageKey also overlooks a unit in brackets, and a full stop at the end.
func stageKey(name string) string {
	name, _ = cutUnit(name)
	return strings.TrimSuffix(nameKey(name), ".")
}

// headerKey keeps letters and digits alone, in lower case and without accents.
func headerKey(header string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, norm.NFKD.String(header))
}

// cutUnit splits "Paint (min)" or "Paint [min]".
func cutUnit(header string) (string, time.Duration) {
	if i := strings.LastIndexAny(header, "(["); i > 0 {
		if unit := sheet.Unit(strings.Trim(header[i:], "()[] ")); unit != 0 {
			return strings.TrimSpace(header[:i]), unit
		}
	}
	return header, 0
}

const wordBreaks = " _-:/."

// cutLast splits off a header's last word.
func cutLast(header string) (rest, word string) {
	i := strings.LastIndexAny(header, wordBreaks)
	return strings.TrimRight(header[:i+1], wordBreaks), header[i+1:]
}

// splitHeader also takes the unit from "actual_min", where what is left names a time.
func splitHeader(header string) (string, time.Duration) {
	if rest, word := cutLast(header); sheet.Unit(word) != 0 {
		key := headerKey(rest)
		if slices.Contains(usualNames[roleActual], key) || slices.Contains(usualNames[rolePlanned], key) {
			return rest, sheet.Unit(word)
		}
	}
	return cutUnit(header)
}

// cutRole splits "Paint planned" or "Ist Lack" into the stage and the role.
func cutRole(header string) (stage, role string) {
	for _, role := range []string{rolePlanned, roleActual} {
		words := plannedWords
		if role == roleActual {
			words = actualWords
		}
		if rest, word := cutLast(header); rest != "" && slices.Contains(withTimeWords(words), headerKey(word)) {
			return rest, role
		}
		if i := strings.IndexAny(header, wordBreaks); i > 0 && slices.Contains(words, headerKey(header[:i])) {
			return strings.TrimLeft(header[i:], wordBreaks), role
		}
	}
	return header, roleActual
}
