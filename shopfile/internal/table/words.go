package table

import (
	"regexp"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// The usual headers, in English, Spanish and German. They are compared as word spells them.
const (
	stageWords = "stage, stages, stage name, machine, machines, machine name, machine id, operation, operations, process, station, " +
		"workstation, work center, work centre, resource, " +
		"etapa, etapas, maquina, maquinas, operacion, proceso, estacion, centro de trabajo, stufe, stufen, maschine, maschinen, " +
		"arbeitsgang, arbeitsplatz, vorgang"
	// These sort stageWords by what they name.
	machineWords   = "machine, machines, machine name, machine id, machine no, maquina, maquinas, maschine, maschinen"
	operationWords = "operation, operations, operation name, process, operacion, proceso, arbeitsgang, vorgang"
	onlyStageWords = "stage, stages, stage name, etapa, etapas, stufe, stufen"
	centreWords    = onlyStageWords + ", station, workstation, work center, work centre, resource, " +
		"estacion, centro de trabajo, arbeitsplatz"
	waitWords = "wait, waits, waiting, wait time, waiting time, wait after, wait time after, waiting time after, waiting after, " +
		"espera, tiempo de espera, espera tras, espera despues de, warten, wartezeit, wartezeit nach, liegezeit, liegezeit nach"
	afterWords = "after, after job, after jobs, after order, comes after, start after, starts after, predecessor, predecessors, " +
		"depends on, waits for, despues de, depende de, predecesor, predecesores, vorganger, nach auftrag"
	timeWords = "time, times, processing time, processing times, process time, proc time, run time, duration, minutes, hours, seconds, " +
		"mean, mean time, " +
		"tiempo, tiempos, tiempo de proceso, tiempo de procesamiento, duracion, minutos, horas, zeit, zeiten, dauer, bearbeitungszeit, " +
		"bearbeitungszeiten, minuten, stunden"
	stepWords = "step, seq, sequence, op, op no, operation no, operation number, stage no, position, paso, secuencia, schritt, " +
		"folge, reihenfolge"
	factoryWords = "factory, factory name, factory id, factory no, plant, fabrica, planta, fabrik, werk"
	lawWords     = "law, distribution, ley, distribucion, verteilung"
	setupWords   = "setup, setups, changeover, changeovers, preparacion, preparaciones, cambio, cambios, rusten, rustzeit, " +
		"rustzeiten, rustmatrix"
	// tradeWords name kinds of work. They only tell whether the rows or the columns are the stages.
	tradeWords = "cut, cutting, saw, sawing, laser, punch, punching, press, pressing, bend, bending, drill, drilling, mill, milling, " +
		"lathe, turning, machining, grind, grinding, " +
		"weld, welding, sanding, polish, polishing, paint, painting, coating, plating, wash, washing, dry, drying, oven, baking, " +
		"mixing, filling, sewing, print, printing, binding, " +
		"assembly, finishing, test, testing, inspection, pack, packing, packaging, " +
		"corte, sierra, prensa, plegado, doblado, taladro, taladrado, fresa, fresado, torno, torneado, mecanizado, rectificado, " +
		"soldadura, lijado, pulido, pintura, lavado, secado, " +
		"horno, mezcla, costura, impresion, montaje, ensamblaje, ensamble, acabado, inspeccion, embalaje, empaque, envasado, " +
		"zuschnitt, schneiden, sage, sagen, stanzen, pressen, biegen, kanten, bohren, frase, frasen, drehen, schleifen, schweissen, " +
		"polieren, lack, lackieren, lackierung, " +
		"beschichten, harten, waschen, trocknen, ofen, mischen, nahen, drucken, montage, prufen, prufung, verpacken, verpackung"
	remarkWords = "note, notes, comment, comments, remark, remarks, nota, notas, comentario, comentarios, observaciones, " +
		"notiz, bemerkung, kommentar"
)

// These find a number that is no time anywhere in a header, as key spells it.
var (
	quantityHeader = regexp.MustCompile(`\b(qty|quantity|quantities|cantidad|cant|anzahl|stuckzahl)\b|menge\b`)
	amountHeader   = regexp.MustCompile(
		`\b(price|prices|costs?|total|totals|sum|amount|priority|prio|revenue|profit|margin|penalty|weight|due|deadline|eur|usd|kg|` +
			`precio|costes?|costos?|importe|suma|prioridad|prioritat|umsatz|betrag|` +
			`fecha|entrega|plazo|variance|varianza|varianz|tolerance|tolerancia|toleranz)\b|gesamt|kostenstelle|` +
			`(preis|kosten|summe|nummer|termin|datum|wert|gewicht)\b|nr$| (id|no|number|code|date)$|^(n[º°] ` +
			`?|(no|nr|num|numero|number|id|cod|codigo) )\pL|[€$£¥±]|(^|[^\d ]) ?%|\+/|` +
			`^(sd|stdev|std dev|cv|stabw|stdabw|desv|desviacion|max|maximum|maximo|likely|most likely|optimistic|pessimistic) `)
)

var partNames = index(map[part]string{
	partMean: "mean, avg, average, media, promedio, mittel, mittelwert",
	partSD: "sd, std, stdev, std dev, standard deviation, st dev, sigma, σ, desv, desv tipica, desv est, desv estandar, stdabw, " +
		"streuung, desviacion, desviacion estandar, desviacion tipica, stabw, standardabweichung",
	partCV:     "cv, cv %, coefficient of variation, coeficiente de variacion, variationskoeffizient",
	partVMR:    "vmr",
	partMin:    "min, minimum, optimistic, minimo, optimista, optimistisch",
	partLikely: "likely, most likely, mode, probable, mas probable, moda, wahrscheinlich",
	partMax:    "max, maximum, pessimistic, maximo, pesimista, pessimistisch",
	partLaw:    lawWords,
})

var (
	totalNames = set("total, totals, sum, grand total, subtotal, totales, suma, total general, summe, gesamt, gesamtsumme, " +
		"gesamtergebnis, zwischensumme")
	meanNames = set("average, avg, mean, promedio, media, mittelwert, durchschnitt")
	// summaryNames head a row that tells of the stages, and is seldom a job.
	summaryNames = set("machines, number of machines, capacity, load, utilization, utilisation, minimum, maximum, median, " +
		"maquinas, capacidad, carga, maschinen, anzahl maschinen, kapazitat, auslastung")
	remarkNames = set(remarkWords)
	tradeNames  = set(tradeWords)
	// areaNames head a column of stages only in a table's corner.
	areaNames = set("department, dept, area, section, activity, phase, departamento, seccion, actividad, fase, abteilung, bereich, " +
		"arbeitsschritt, prozess")
	lawNames = index(map[string]string{
		"fixed": "fija, fijo, fest, konstant", "exponential": "exponencial, exponentiell, exponentialverteilung",
		"uniform":    "uniforme, gleichverteilt, gleichverteilung",
		"triangular": "dreieck, dreiecksverteilung", "normal": "normalverteilt, normalverteilung", "lognormal": "lognormalverteilt, " +
			"lognormalverteilung",
	})
	stageNames     = set(stageWords)
	machineNames   = set(machineWords)
	operationNames = set(operationWords)
	onlyStageNames = set(onlyStageWords)
	centreNames    = set(centreWords)
	sequenceNames  = set("seq, sequence, position, secuencia, folge, reihenfolge")
	// resourceNames may head machines, but as well people or tools.
	resourceNames = set("resource, resources, equipment, asset, recurso, equipo, ressource, anlage")
	waitNames     = set(waitWords)
	afterNames    = set(afterWords)
	anyNames      = set("any, all, any machine, cualquiera, todas, beliebig, alle")
	timeNames     = set(timeWords)
	stepNames     = set(stepWords)
	setupNames    = set(setupWords)
	answers       = index(map[bool]string{
		true: "yes, y, true, x, si, verdadero, ja, j, wahr", false: "no, n, false, 0, falso, nein, falsch",
	})
)

func index[T comparable](lists map[T]string) map[string]T {
	byName := map[string]T{}
	for value, list := range lists {
		for name := range strings.SplitSeq(list, ", ") {
			if name != "" {
				byName[word(name)] = value
			}
		}
	}
	return byName
}

func set(list string) map[string]bool { return index(map[bool]string{true: list}) }

// inEnglish respells a law whose family has its Spanish or German name.
func inEnglish(law string) string {
	name, _, _ := strings.Cut(law, ":")
	if english := lawNames[word(name)]; english != "" {
		return english + law[len(name):]
	}
	return law
}

func isGap(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune("_-.:#()[]*?", r) }

// key spells a text in lower case, without Latin accents, and with single spaces between its words.
func key(text string) string {
	text = strings.Map(func(r rune) rune {
		if r >= '\u0300' && r <= '\u036f' {
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFD.String(text))
	return strings.Join(strings.FieldsFunc(text, isGap), " ")
}

var respelt = strings.NewReplacer(" ", "", "ß", "ss", "ae", "a", "oe", "o", "ue", "u")

// word is the same for DueDate and due_date, and for fällig and faellig.
func word(text string) string {
	const longest = 60 // no known name is longer, which keeps a huge cell cheap
	if len(text) > longest {
		return text
	}
	return respelt.Replace(key(text))
}
