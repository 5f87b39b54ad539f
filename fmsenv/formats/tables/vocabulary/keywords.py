"""Words within headers and cells, in lower case and without accents.

Spaces part single words, and commas part phrases.
"""

NUMBERED = "nummer number numero codice codigo code cod ref num nro no nr id nb n #"
NAMED = "name nombre nome nom"
FILLERS = "of the de du des d la le l del di della"
ABBREVIATIONS = {"tps": "temps", "qte": "quantite", "cant": "cantidad"}

UNITS = {
    "milliseconds": "ms msec millisecond",
    "seconds": "s sec secs second sek sekunde sekunden seconde secondes seg segundos secondi",
    "minutes": "mn min mins minute minuten minuto minutos minuti",
    "hours": "h hr hrs hour hur std stunde stunden heure heures hora horas ora ore",
    "days": "d day tag tage jour jours dia dias giorno giorni",
}
PIECES = "pc pcs pce piece pieces part parts unit units ea each st stk stuck pz pezzo pezzi pieza "
PIECES += "piezas ud uds unidad unidades unite un u job trip"
LOTS = "lot lots batch los charge lote lotto"
PER = "per pro je par por pour"
METRES = {
    0.001: "mm",
    0.01: "cm",
    0.3048: "ft feet foot",
    0.9144: "yd yards",
    1.0: "m metre metres meter meters metern metro metros metri",
    1000.0: "km",
}
DISTANCES = "distance distanz entfernung distancia strecke"  # and words that begin so
TIMES = "time zeit temps tiempo tempi tempo"

WEEKDAYS = (
    "monday montag lundi lunes lunedi",
    "tuesday dienstag mardi martes martedi",
    "wednesday mittwoch mercredi miercoles mercoledi",
    "thursday donnerstag jeudi jueves giovedi",
    "friday freitag vendredi viernes venerdi",
    "saturday samstag sonnabend samedi sabado sabato",
    "sunday sonntag dimanche domingo domenica",
)
MONTHS = (
    "january januar janvier enero gennaio",
    "february februar fevrier febrero febbraio",
    "march marz mrz mars marzo",
    "april avril abril aprile",
    "may mai mayo maggio",
    "june juni juin junio giugno",
    "july juli juillet julio luglio",
    "august aout agosto",
    "september septembre septiembre settembre",
    "october oktober octobre octubre ottobre",
    "november novembre noviembre",
    "december dezember decembre diciembre dicembre",
)
EVERY = "all daily every alle taglich tous toutes todos todas tutti tutte"
ANY_FAMILY = (
    "any,all,other,others,any other,all others,any family,all families,else,default,alle,andere,"
    "alle anderen,beliebig,sonstige,tous,toutes,tout,autre,autres,todos,todas,cualquiera,otros,"
    "otras,tutti,tutte,qualsiasi,altri,altre"
)
VEHICLES = "vehicle agv fahrzeug ftf vehicule vehiculo veicolo"
PARITIES = {
    "odd": "odd ungerade ungeraden impaire impaires impar impares dispari",
    "even": "even gerade geraden paire paires par pares pari",
}
# What a row of the shifts says of itself.
BREAK = "break breaks lunch meal pause pausen mittag fruhstuck dejeuner repas descanso pausa "
BREAK += "almuerzo comida pranzo intervallo mensa"
SHUT = "closed off holiday nonworking unavailable frei geschlossen ruhetag feiertag ferme fermee "
SHUT += "repos chome ferie cerrado libre festivo chiuso riposo"
WORKED = "work working open shift regular normal production available overtime extra on day night "
WORKED += (
    "early late morning afternoon evening arbeit arbeitszeit arbeitstag schicht offen geoffnet "
)
WORKED += (
    "travail travaille ouvert ouvre trabajo abierto laborable lavoro aperto lavorativo workday"
)
DISABLED = "inactive disabled cancelled canceled deleted rejected inaktiv storniert abgesagt "
DISABLED += (
    "inactif annule annulee inactivo cancelado cancelada anulado inattivo annullato annullata"
)
AROUND = "before after with without incl including no vor nach mit ohne inkl avant apres avec sans "
AROUND += "antes despues con sin prima dopo senza"
# How often something comes again, in days or in months.
REPEATS = {
    (1, 0): "daily day days taglich tag tage quotidien quotidienne jour jours diario diaria "
    "diariamente dia dias giornaliero giornaliera giorno giorni",
    (7, 0): "weekly week weeks wochentlich woche wochen hebdomadaire hebdo semaine semaines "
    "semanal semanalmente semana semanas settimanale settimana settimane",
    (14, 0): "fortnightly biweekly zweiwochentlich",
    (0, 1): "monthly month months monatlich monat monate mensuel mensuelle mois mensual mes meses "
    "mensile mese mesi",
    (0, 3): "quarterly vierteljahrlich trimestriel trimestral trimestrale",
    (0, 12): "yearly annually annual year years jahrlich jahr annuel annuelle an anual ano annuale "
    "anno",
}
EACH = "every each jede jeden jedes alle chaque tous toutes les cada todos los ogni tutti i freq "
EACH += "interval rrule"
ONCE = "once,one time,one off,never,single,einmalig,einmal,nie,une fois,ponctuel,unique,una vez,"
ONCE += "único,una volta,una tantum"
FINISHED = "finished,done,complete,completed,fertig,erledigt,terminé,terminado,finito,completato"
EXCEPT = "except excluding excl without but not ausser ohne sauf excepto salvo menos tranne eccetto"
NEXT = "next successor nachste nachster nachfolger suivante siguiente successiva"
PREVIOUS = "previous predecessor vorherige vorheriger vorganger precedente anterior"
WEEKS = "kw cw w wk week woche sem semaine semana settimana"
YES = "yes y x true 1 ja j wahr oui vrai si verdadero vero"
NO = "no n false 0 none nein falsch non faux falso"

LOADING = "lu load loading unload dock store stores warehouse entry entrance input inbound "
LOADING += "receiving depot lager wareneingang eingang rampe magasin quai entree chargement "
LOADING += "almacen entrada carga muelle magazzino ingresso carico"
EXITS = "exit out output outbound dispatch despatch shipping unload unloading finished versand "
EXITS += "ausgang warenausgang sortie expedition salida expedicion uscita spedizione spedizioni"

CLOSED = "closed complete completed finished done cancelled canceled cancel deleted ended shipped "
CLOSED += "delivered teco clsd dlv dlfl tabg abgs abgeschlossen erledigt beendet storniert "
CLOSED += "geschlossen termine cloture clos solde annule cerrado cerrada terminado terminada "
CLOSED += "cancelado cancelada anulado chiuso completato evaso annullato"
OPEN = (
    "open waiting released planned firm created new confirmed scheduled ready active rel crtd frei "
)
OPEN += "offen freigegeben geplant eroffnet ouvert lance planifie confirme abierto abierta "
OPEN += "liberado liberada lanzada planificado pendiente aperto rilasciato pianificato confermato"
UNSTARTED = "not started,nicht begonnen,non commencé,no iniciado,non iniziato"
HELD = "hold blocked locked lkd progress started pcnf gesperrt begonnen bloque bloqueado"
PARTLY = "not non partly partial partially pcnf pdlv nicht teilweise partiellement parcialmente"

# Of a header or a title that nothing reads. A word of five letters or more counts within others.
LABELS = "name customer client plant site company kunde werk"  # plain, unless the rest is not
STAMPS = "created changed modified printed erstellt angelegt geandert"
DESCRIPTIONS = f"{LABELS} {STAMPS} note notes comment remark description desc text drawing "
DESCRIPTIONS += "price cost currency author reason cause planner responsible technician "
DESCRIPTIONS += "readme legend info about cover instruction page bemerkung notiz notizen "
DESCRIPTIONS += "hinweis beschreibung bezeichnung benennung kurztext zeichnung preis "
DESCRIPTIONS += "kosten grund remarque libelle designation prix cout motif nota notas comentario "
DESCRIPTIONS += "observaciones descripcion plano precio coste descrizione disegno prezzo costo"
CONSTRAINTS = "status state priority rush urgent setup changeover tool tools tooling fixture "
CONSTRAINTS += "operator worker crew shift calendar alternat alt parallel overlap predecessor "
CONSTRAINTS += "successor subcontract outside external inactive obsolete deleted hold blocked "
CONSTRAINTS += "machine resource station center centre due release wip progress current routing "
CONSTRAINTS += "prioritat werkzeug vorrichtung schicht maschine arbeitsplatz termin fremd statut "
CONSTRAINTS += "priorite outil poste estado prioridad utillaje turno maquina stato priorita "
CONSTRAINTS += "attrezz macchina prio deletion losch"
# Of the cells of such a column: work that is not done here, not by the piece, or not in pieces.
TELLING = "subcontract external outside fremd extern traitance subcontrat terzista pp02 inactive "
TELLING += f"obsolete urgent rush fixed fix fixe fijo fisso dozen dz doz dutzend pair pairs {LOTS}"
MASSES = "kg kgs g lb lbs oz t kilogram kilograms kilo"
ENABLED = "active enabled valid aktiv gultig actif activo activa attivo"
UNTITLED = "sheet tabelle feuil feuille hoja foglio table data export book query report"
NOT_ORDERS = "purchase closed old history archive completed finished done last previous wip"
