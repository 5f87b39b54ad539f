"""What people and their ERP systems call things, in English, German, French, Spanish and Italian.

Letter case, accents, spaces, punctuation and a plural's s don't count. A tuple runs from the surest
names to the least sure. "part #" stands for "Part No.", "PartNum", "Teilenummer" or "N° pièce",
and "part name" for "Nom de la pièce" too.
"""

TABLES = {
    "travel": (
        "travel",
        "travel time,travel matrix",
        "travel time matrix,transport,transport time,transport matrix,transfer time,driving time,"
        "move time,agv time,from to,from to chart,fahrzeit,fahrzeiten,transportzeit,"
        "transportzeiten,wegzeiten,fahrzeitmatrix,trajet,temps trajet,temps transport,"
        "temps déplacement,déplacement,transporte,tiempos transporte,tiempos viaje,viaje,"
        "traslado,tiempos traslado,desplazamiento,tiempos desplazamiento,trasporti,trasporto,"
        "tempi trasporto,tempi viaggio,tempi percorrenza,spostamenti,tempi spostamento",
        "distance,distance matrix,layout,entfernungen,distanzen,wege,wegematrix,distancia,distanze",
    ),
    "loaded_travel": (
        "loaded travel",
        "loaded travel time,travel loaded",
        "fahrzeiten beladen,lastfahrten,trajets charge,viajes carga,viaggi carico",
    ),
    "routes": (
        "routes",
        "route,routing",
        "routing line,routing operation,routing step,route operation,route step,bill operations,"
        "process plan,partopr,joboper,jobroute,plpo,rouope,current operation,arbeitsplan,"
        "arbeitspläne,arbeitsgänge,vorgänge,arbeitsfolgen,gamme,gamme opératoire,gammes "
        "opératoires,gamme fabrication,gammes fabrication,ruta,hoja ruta,hojas ruta,rutas "
        "fabricación,ciclo,cicli,ciclo lavoro,cicli lavoro,cicli lavorazione,ciclo lavorazione,"
        "arbeitsplanzeilen,lignes gamme,líneas ruta,righe ciclo,bom operation,"
        "mrp routing workcenter",
        "operation,prod order routing,operaciones,operazioni,fasi,lavorazioni",
    ),
    "orders": (
        "orders",
        "order,order book",
        "production order,prod order,prod order line,released production order,work order,"
        "manufacturing order,shop order,job order,open order,order line,order list,backlog,"
        "jobhead,afko,mfghead,coois,aufträge,auftrag,fertigungsaufträge,produktionsaufträge,"
        "auftragsbestand,auftragsliste,ordres,ordres fabrication,ordre fabrication,of,órdenes,"
        "órdenes fabricación,órdenes producción,órdenes trabajo,ordini,ordini produzione,"
        "ordini lavoro,commesse,mrp production,freigegebene fa,fa zeilen,of lancés",
        "sales order,customer order,planned order,demand,job,production plan,quantities,"
        "kundenaufträge,planaufträge,bedarf,commande,carnet commandes,pedido,cartera pedidos,"
        "demanda,portafoglio ordini,domanda",
    ),
    "settings": (
        "settings",
        "setting",
        "parameter,params,config,configuration,option,einstellungen,paramètre,réglage,ajuste,"
        "parámetro,configuración,impostazioni,parametri,configurazione",
    ),
    "machines": (
        "machines",
        "machine,machine count,machine list,work center,work centre,workstation,machine center,"
        "machine group,resource,resource group,station,equipment,maschinen,arbeitsplätze,"
        "ressourcen,poste,postes charge,postes travail,centres charge,máquina,centros trabajo,"
        "puestos trabajo,recurso,macchine,centri lavoro,risorse",
    ),
    "changeovers": (
        "changeovers",
        "changeover,changeover time,changeover matrix,setup,setup time,setup matrix,rüstmatrix,"
        "rüstzeiten,umrüstzeiten,umrüstmatrix,changement,changements série,temps changement,"
        "matrice changement,cambio,tiempos cambio,matriz cambios,cambios formato,preparaciones,"
        "cambi,tempi cambio,attrezzaggi,tempi attrezzaggio,matrice setup",
    ),
    "outages": (
        "outages",
        "outage,downtime,planned downtime,maintenance,planned maintenance,unavailability,absence,"
        "wartung,wartungen,stillstände,ausfälle,ausfallzeiten,instandhaltung,arrêt,"
        "indisponibilité,parada,mantenimiento,fermi,fermi macchina,fermate,manutenzione,"
        "manutenzioni",
    ),
    "breakdowns": (
        "breakdowns",
        "breakdown,failure,reliability,störungen,panne,avería,guasti",
    ),
    "shifts": (
        "shifts",
        "shift,shift plan,shift pattern,working hour,working time,work hour,opening hour,calendar,"
        "shop calendar,schichten,schichtplan,schichtmodell,arbeitszeiten,kalender,équipe,horaire,"
        "calendrier,turno,horario,calendario,turni,orari,business hour,operating hour,"
        "shift calendar,work calendar,work schedule,rota,roster,öffnungszeiten,betriebszeiten,"
        "schichtkalender,heures travail,heures ouverture,horaires travail,jornada,horario laboral,"
        "horas trabajo,orario,orario lavoro,orari lavoro",
    ),
    "overtime": (
        "overtime",
        "extra shift,additional shift,extra hour,überstunden,mehrarbeit,sonderschichten,"
        "zusatzschichten,heures supplémentaires,horas extra,straordinari,straordinario",
    ),
    "breaks": ("breaks", "break,break time,pause,pausen,pausenzeiten,descanso,pausa"),
    "progress": (
        "progress",
        "wip,work in progress,work in process,order progress,operation progress,confirmation,"
        "operations done,rückmeldungen,fortschritt,auftragsfortschritt,ware in arbeit,en cours,"
        "avancement,avance,en curso,trabajo en curso,avanzamento,avanzamenti,lavori in corso",
    ),
    "set_up_for": (
        "set up for",
        "current setup,setup state,initial setup,machine state,rüstzustand,rüstzustände,"
        "réglage actuel,réglages actuels,preparación actual,attrezzaggio attuale",
    ),
    "closed": (
        "closed",
        "closed day,holiday,public holiday,bank holiday,non working day,feiertage,betriebsferien,"
        "closure,shutdown,days off,schließtage,schließzeiten,cierre,"
        "jours fériés,fermeture,festivo,días festivos,festività,chiusure",
    ),
}


def _each(stems: str, end: str) -> str:
    return ",".join(f"{stem} {end}" for stem in stems.split(","))


_PARTS = "part,product,item,article,sku,job type,part type,product type"
_OTHER_PARTS = (
    "material,artikel,teil,teile,produkt,erzeugnis,bauteil,pièce,produit,référence article,"
    "artículo,producto,pieza,articolo,prodotto,pezzo,materiale,manufactured item,finished good,"
    "item to manufacture,production item"
)
_JOB = (
    "job",
    _PARTS,
    _each(f"job,{_PARTS}", "#"),
    _each(f"job,{_PARTS}", "name"),
    "name,type,material",
    f"{_OTHER_PARTS},{_each(_OTHER_PARTS, '#')},matnr,plnbez,itmref,stock code,sachnummer",
    f"{_each(_OTHER_PARTS, 'name')},product variant,référence,referencia,réf,codice,código",
    "source #,routing #,route #,bill material,bom,routing,gamme,arbeitsplan,ruta,ciclo,#,"
    "arbeitsplan #,gamme #,ruta #,ciclo #,herkunfts #,origine #,procedencia mov #",
)
_MACHINES = "machine,work centre,work center,workstation"
_OTHER_MACHINES = (
    "machine center,machine centre,machine group,resource group,work ctr,maschine,arbeitsplatz,"
    "arbeitsplatzgruppe,maschinengruppe,anlage,ressource,poste,poste charge,poste travail,"
    "centre charge,máquina,centro trabajo,puesto trabajo,puesto,estación,recurso,macchina,"
    "centro lavoro,postazione,stazione,risorsa,centro"
)
_STATION = (
    "station",
    _MACHINES,
    _each(f"station,{_MACHINES}", "#"),
    _each(f"station,{_MACHINES}", "name"),
    "resource,wc,equipment",
    f"{_OTHER_MACHINES},{_each(f'{_OTHER_MACHINES},resource,resource grp,wc', '#')},arbpl,wst,cdl",
    f"{_each(f'{_OTHER_MACHINES},resource', 'name')},eligible machine,costing resource,cell,#",
)
_OTHER_TIMES = "zeit,dauer,temps,durée,tiempo,duración,tempo,durata"
_ORDERS = (
    "order,production order,prod order,work order,manufacturing order,shop order,sales order,"
    "auftrag,auftrags,fertigungsauftrag,ordre,ordre fabrication,of,commande,orden,"
    "orden fabricación,orden producción,pedido,ordine,ordine produzione,commessa,wo,mo,po,odp"
)
_ORDER = (f"{_ORDERS},{_each(_ORDERS, '#')},aufnr,mfgnum", "job,job #,production,reference,#")
_ROUTINGS = "routing,route,version,variant,arbeitsplan,gamme,ruta,ciclo,variante,versione"
_ROUTING = (
    "routing",
    "routing version,route version,production version,alternative routing,alternate routing,"
    "alt routing,alt route,routing alternative,alt method,group counter,plangruppenzähler,plnal,"
    "fertigungsversion,roualt",
    f"{_ROUTINGS},{_each(_ROUTINGS, '#')},revision,revision #,rev,bill material,bom",
    "sequence,folge,group,plangruppe",
)
_FAMILY = (
    "family",
    "setup family,setup group,setup group key,setup key,setup class,setup code,changeover family,"
    "changeover group,rüstfamilie,rüstgruppe,rüstschlüssel,famille réglage,familia cambio,"
    "famiglia setup,famiglia attrezzaggio,familie,famille,familia,famiglia",
    "product family,part family,product group,teilefamilie,colour,color,farbe,couleur,colore",
)
_FROM, _TO = "from,von,de,depuis,desde,da", "to,nach,bis,à,vers,hasta,hacia"
_BEGIN = (
    _FROM,
    "start,begin,start time,starting time,from time,work from,beginn,anfang,startzeit,début,"
    "heure début,inicio,hora inicio,inizio,ora inizio,dalle,shift start,schichtbeginn",
    "start date,starting date,from date,date from,startdatum,date début,fecha inicio,data inizio",
)
_END = (
    f"{_TO},until",
    "end,finish,stop,end time,ending time,to time,work to,ende,endzeit,fin,heure fin,hora fin,"
    "fine,ora fine,alle,shift end,schichtende",
    "end date,ending date,to date,date to,enddatum,date fin,fecha fin,data fine",
)
_MEANS: dict[str, tuple[str, ...]] = {
    "mtbf": ("mtbf", "mean time between failures,mttf,mean time to failure"),
    "mttr": ("mttr", "mean time to repair,repair time,mean repair time"),
}
_DATE = ("date", "day,datum,tag,jour,fecha,día,data,giorno,holiday,closed,feiertag")
_VEHICLE = "vehicle,agv,fahrzeug,ftf,véhicule,vehículo,veicolo"
_FIRST_DAY = (
    "first day,valid from,effective from,effective date,gültig ab,gültig von,ab,valable du,"
    "à partir du,válido desde,valido dal,dal"
)
_LAST_DAY = (
    "last day,valid to,valid until,effective to,repeat until,gültig bis,valable au,jusqu au,"
    "válido hasta,valido al,fino al,al"
)
_PERIOD: dict[str, tuple[str, ...]] = {
    "from": _BEGIN,
    "to": _END,
    "date": _DATE,
    "duration": ("duration", "length,dauer,durée,duración,durata", "hours,stunden,heures,horas"),
    "repeat": (
        "repeat",
        "recurrence,recurring,frequency,interval,wiederholung,turnus,rhythmus,intervall,répétition,"
        "récurrence,fréquence,périodicité,repetición,frecuencia,ripetizione,ricorrenza,frequenza",
    ),
    "last_day": (_LAST_DAY, "until"),
}
_SHIFT: dict[str, tuple[str, ...]] = {
    "from": (
        *_BEGIN[:2],
        "open,opening time,hours,working hours,arbeitszeit,horaire,horario,orario",
    ),
    "to": (*_END[:2], "close,closing time"),
    "duration": _PERIOD["duration"],
    "days": (
        "days",
        "day,weekday,day week,working day,workday,tag,tage,wochentag,wochentage,jour,"
        "jour semaine,día,día semana,giorno,giorni",
    ),
    "station": (*_STATION[:-1], "applies to,gilt für"),
    "date": ("date", "datum,fecha,data"),
    "first_day": (_FIRST_DAY, *_BEGIN),
    "last_day": (_LAST_DAY, *_END),
    "weeks": ("weeks", "week,week type,woche,wochen,kw,semaine,semana,settimana,settimane"),
    "kind": ("kind", "type,status,state,art,typ,statut,état,tipo,estado,stato"),
}
_STEP = (
    "step",
    "step #,operation #,op #,op seq",
    "sequence #,seq #,sequence,seq",
    "operation,op,oper,operation sequence,stage",
    "oper #,opr #,oper seq,opr seq,operation seq,op sequence,step seq,routing step,"
    "activity,activity #,task #,vornr,openum,vorgang,vorgang #,vorgangs #,arbeitsgang,"
    "arbeitsgang #,arbeitsfolge,afo,afo #,avo,ag,ag #,"
    "schritt,étape,étape #,phase,phase #,operación,"
    "operación #,paso,fase,fase #,operazione,operazione #,passo",
    "folge,reihenfolge,secuencia,sequenza",
    "position,pos",
)
_OPERATIONS = "operation,op,oper,step,operation #,op #"
_DONE = (
    "done,completed,produced,completed quantity,completed qty,qty completed,qty complete,"
    "quantity completed,produced quantity,qty produced,quantity produced,produced qty,"
    "quantity done,qty done,done quantity,done qty,pieces done,good quantity,good qty,yield,"
    "confirmed yield,gutmenge,fertig,erledigt,fertigmenge,menge fertig,istmenge,"
    "rückgemeldete menge,rückgemeldet,quantité réalisée,quantité produite,quantité faite,"
    "quantité bonne,réalisé,fait,cantidad producida,cantidad realizada,cantidad hecha,hecho,"
    "quantità prodotta,quantità fatta,qtà prodotta,qtà fatta,quantità completata,igmng,lmnga"
)
_DELIVERED = (
    "delivered,finished quantity,finished qty,qty finished,quantity finished,delivered quantity,"
    "delivered qty,qty delivered,quantity delivered,gelieferte menge,quantité livrée,"
    "cantidad terminada,cantidad entregada,quantità consegnata,manufactured qty,wemng"
)
_PROGRESS: dict[str, tuple[str, ...]] = {
    "current_operation": (
        "current operation",
        ",".join(f"{at} {x}" for at in ("current", "next", "at") for x in _OPERATIONS.split(","))
        + ",operation in progress,aktueller vorgang,aktueller arbeitsgang,aktueller ag,"
        "nächster vorgang,nächster arbeitsgang,opération en cours,opération actuelle,"
        "opération courante,phase en cours,prochaine opération,operación actual,"
        "operación en curso,fase actual,siguiente operación,fase corrente,fase attuale,"
        "fase in corso,operazione corrente,operazione attuale,prossima fase",
    ),
    "last_operation": (
        "last operation",
        "last op,last step,last completed operation,last completed op,last completed step,"
        "last operation completed,last operation done,last finished operation,"
        "last confirmed operation,completed operation,letzter vorgang,letzter arbeitsgang,"
        "dernière opération,última operación,ultima fase,ultima operazione",
    ),
    "done_at_operation": (
        "done at operation",
        "qty done at operation,quantity done at operation,qty done at op,done at op,done at step,"
        "qty done at step,completed at operation,qty completed at operation,operation qty done,"
        "op qty done,operation qty completed,op qty complete,operation yield,gutmenge vorgang,"
        "vorgangsmenge,quantité réalisée opération,cantidad operación,quantità fase",
    ),
    "waits_at": (
        "waits at",
        "waiting at,location,current location,current machine,current station,current work center,"
        "current work centre,standort,aktueller arbeitsplatz,emplacement,poste actuel,ubicación,"
        "ubicazione",
    ),
}
_SET_UP_FOR = (
    "set up for",
    "current setup,current family,current setup family,current product,initial setup,setup state,"
    "currently set up for,last family,last product,mounted,gerüstet für,gerüstet auf,rüstzustand,"
    "réglé pour,réglée pour,réglage actuel,preparada para,preparación actual,attrezzata per,"
    "attrezzaggio attuale",
)

COLUMNS: dict[str, dict[str, tuple[str, ...]]] = {
    "routes": {
        "job": _JOB,
        "step": _STEP,
        "operation": (
            "operation name",
            "operation description,op description,op name,operation text,operation short text,"
            "step name,step description,kurztext vorgang,vorgangstext,vorgangsbezeichnung,ltxa1,"
            "libellé opération,descripción operación,descrizione fase,descrizione operazione",
            "operation,description,short text,vorgang,arbeitsgang,bezeichnung,beschreibung,"
            "kurztext,libellé,désignation,operación,descripción,operazione,descrizione",
        ),
        "label": ("operation label",),
        "station": _STATION,
        "alternative": (
            "alternative machine,alternate machine,alt machine,alternative work center,"
            "alternative work centre,alternate work center,alt work center,alternative resource,"
            "alternate resource,ausweichmaschine,ausweicharbeitsplatz,alternativmaschine,"
            "machine alternative,poste remplacement,máquina alternativa,macchina alternativa",
        ),
        "time": (
            "time",
            "duration per unit",
            "duration,runtime,"
            + _each("processing,process,proc,cycle,operation,op,machining,machine", "time"),
            "processing,run,standard time,std time,unit time,time per piece,time per part,"
            "time per unit",
            "seconds,minutes,hours,sec,min,mins,hrs",
            "bearbeitungszeit,maschinenzeit,stückzeit,zeit je einheit,zeit je stück,te,laufzeit,"
            "taktzeit,zykluszeit,temps opératoire,temps unitaire,temps machine,temps cycle,"
            "temps exécution,temps usinage,temps fabrication,tiempo proceso,tiempo ejecución,"
            "tiempo máquina,tiempo ciclo,tiempo unitario,tiempo operación,tiempo mecanizado,"
            "tempo lavorazione,tempo macchina,tempo ciclo,tempo unitario,tempo esecuzione,"
            "prod standard,prod std,production standard,production time,default duration,"
            "manual duration,time cycle manual,time cycle,piece time,run mch,mach,opetim,"
            "run rate,production rate,running time,machine run time",
            f"{_OTHER_TIMES},vorgabezeit,run lbr",
            "machine,maschine,máquina,macchina",
        ),
        "setup": (
            "setup",
            "setup time,changeover,changeover time,setup duration,machine setup,machine setup time,"
            "est set,est setup,average setup time,preparation time,setting time,settim,rüstzeit,"
            "rüsten,tr,réglage,temps réglage,temps préparation,préparation,tiempo preparación,"
            "preparación,tiempo cambio,tiempo setup,attrezzaggio,tempo attrezzaggio,tempo setup,"
            "tempo preparazione,preparazione",
        ),
        "family": _FAMILY,
        "base": (
            "base",
            "base quantity,base qty,per,per quantity,per qty,process quantity,process qty,"
            "time basis,std basis,pieces per cycle,parts per cycle,basismenge,bmsch,bezugsmenge,"
            "quantité base,qté base,basqty,cantidad base,quantità base,qtà base",
        ),
        "routing": _ROUTING,
        "order": _ORDER[:1],
    },
    "orders": {
        "job": _JOB,
        "count": (
            "count",
            "open quantity,open qty,qty open,quantity open,open,remaining quantity,remaining qty,"
            "qty remaining,quantity remaining,remaining,outstanding quantity,outstanding qty,"
            "outstanding,balance,qty due,offene menge,restmenge,offen,quantité restante,"
            "qté restante,reste à produire,reste à faire,cantidad pendiente,pendiente,"
            "quantità residua,qtà residua,residuo",
            "quantity,qty,order quantity,order qty,ordered quantity,ordered qty,quantity ordered,"
            "qty ordered",
            "ordered,prod qty,production quantity,production qty,product qty,quantity to produce,"
            "qty to produce,to produce,target quantity,target qty,total order quantity,"
            "planned quantity,planned qty,required quantity,required qty,qty required,"
            "qty released,released qty,job qty,gamng,extqty,menge,auftragsmenge,sollmenge,"
            "gesamtmenge,bestellmenge,stückzahl,anzahl,quantité,qté,quantité commandée,"
            "quantité à produire,quantité prévue,quantité lancée,cantidad,cant,cantidad pedida,"
            "cantidad a producir,quantità,qtà,quantità ordinata,quantità da produrre,"
            "qty to manufacture,quantité à fabriquer,cantidad a fabricar",
            "copies,demand,amount,pieces,pcs,units,number,stück,unidades,pezzi",
            "lot size,batch size,losgröße,taille lot,tamaño lote,lotto,dimensione lotto",
        ),
        "done": (_DONE, _DELIVERED),
        **_PROGRESS,
        "name": ("name in the plan",),
        "customer": (
            "customer",
            "customer name,client,client name,kunde,kundenname,auftraggeber,cliente,sold to party",
            "customer #,client #,kunden #,cliente #",
        ),
        "order": _ORDER,
        "routing": _ROUTING[:3],
        "release": (
            "release",
            "release date,release time,earliest start,earliest start date,not before,available "
            "from,ready date,ready time,material available,freigabe,freigabedatum,freigabetermin,"
            "frühester start,date lancement,date disponibilité,début au plus tôt,fecha lanzamiento,"
            "fecha liberación,data rilascio,rilascio",
            "start date,starting date,starting date time,basic start date,planned start,"
            "planned start date,scheduled start,start,starttermin,eckstarttermin,startdatum,"
            "date début,fecha inicio,data inizio,gstrp",
        ),
        "due": (
            "due",
            "due date,due by,due at,date due,deadline,req due date,fälligkeit,fälligkeitsdatum,"
            "fällig,fällig am,liefertermin,termin,échéance,date échéance,délai,date limite,"
            "fecha vencimiento,vencimiento,fecha límite,scadenza,data scadenza",
            "delivery date,delivery,required date,required by,need date,need by,need by date,"
            "requested date,promise date,promised date,ship date,lieferdatum,wunschtermin,"
            "date livraison,date besoin,fecha entrega,entrega,data consegna,consegna,"
            "expected delivery date,requested delivery date,customer due date,kundentermin",
            "finish date,basic finish date,end date,ending date,planned finish,planned end,"
            "due time,endtermin,eckendtermin,enddatum,date fin,fecha fin,data fine,gltrp",
        ),
        "weight": (
            "weight",
            "lateness weight,tardiness weight,priority weight,penalty,late penalty,gewichtung,"
            "pondération,ponderación,penalità",
            "gewicht,poids,peso",
        ),
        "family": _FAMILY,
        "status": ("status", "order status,system status,state,statut,état,estado,stato,progress"),
    },
    "progress": {
        "step": (*_STEP[:5], *_PROGRESS["current_operation"], *_PROGRESS["last_operation"]),
        "order": _ORDER,
        "job": _JOB[:-1],
        "done": (*_PROGRESS["done_at_operation"], _DONE, _DELIVERED),
        "count": ("count", "quantity,qty,pieces,wip,wip qty,menge,quantité,qté,cantidad,quantità"),
        "waits_at": (*_PROGRESS["waits_at"], *_STATION[:-1]),
    },
    "set_up_for": {"station": _STATION, "family": (*_SET_UP_FOR, *_FAMILY, f"setup,{_PARTS}")},
    "travel": {
        "from": (f"{_FROM},origin,source,start,origine,origen,partenza,départ,quelle",),
        "to": (f"{_TO},destination,target,end,ziel,destino,destinazione,arrivo,arrivée,senke",),
        "time": (
            "time",
            "travel time,travel,driving time,transport time,move time,duration,empty,empty time,"
            f"{_OTHER_TIMES},fahrzeit,transportzeit,temps trajet,tiempo viaje,tempo viaggio",
            "distance,length,entfernung,distanz,strecke,weg,distancia,distanza,m,metre,meter,ft",
            "value,wert,valeur,valor,valore",
        ),
        "loaded": ("loaded", "loaded time,loaded travel,loaded travel time,beladen,en charge"),
    },
    "settings": {
        "setting": (
            "setting",
            "key,parameter,option,property",
            "name,einstellung,paramètre,parámetro,ajuste,impostazione",
        ),
        "value": ("value", "wert,valeur,valor,valore"),
        "unit": ("time unit", "unit,uom,einheit,unité,unidad,unità"),
    },
    "machines": {
        "station": (*_STATION, "name"),
        "count": (
            "count",
            "machines,machine count,number machines,no machines,num machines,# machines,"
            "identical machines,parallel machines,quantity,qty,units,copies,"
            "number individual capacities,anzahl,anzahl maschinen,maschinenanzahl,"
            "anzahl einzelkapazitäten,nombre,nombre machines,nb machines,nombre postes,quantité,"
            "cantidad,número máquinas,unidades,quantità,numero macchine",
        ),
        "input_capacity": (
            "input capacity,input buffer,input buffer size,in buffer,buffer in,eingangspuffer,"
            "tampon entrée,stock amont,buffer entrada,buffer ingresso",
        ),
        "output_capacity": (
            "output capacity,output buffer,output buffer size,out buffer,buffer out,ausgangspuffer,"
            "tampon sortie,stock aval,buffer salida,buffer uscita",
        ),
        "buffers": ("buffer,buffer size,buffer capacity,buffer place,puffer,pufferplätze,tampon",),
        **_MEANS,
        "set_up_for": (*_SET_UP_FOR, "family,setup family"),
        "shifts": (
            "shifts",
            "shift,calendar,shift calendar,shop calendar,calendar #,shift model,shift pattern,"
            "working hours,schichten,schichtmodell,kalender,calendrier,horaire,équipes,calendario,"
            "turnos,turni",
        ),
    },
    "breakdowns": {"station": _STATION, **_MEANS},
    "changeovers": {
        "station": _STATION[:-1],
        "from": (f"{_FROM},previous,predecessor,before,vorgänger,précédent,anterior,precedente",),
        "to": (f"{_TO},next,successor,after,nachfolger,suivant,siguiente,successivo",),
        "time": (
            "time",
            f"changeover,changeover time,setup,setup time,duration,{_OTHER_TIMES},rüstzeit,"
            "umrüstzeit,temps changement,temps réglage,tiempo cambio,tempo cambio,tempo setup",
        ),
    },
    "outages": {
        "station": (*_STATION, _VEHICLE),
        "vehicle": ("vehicle", f"{_VEHICLE},{_each(_VEHICLE, '#')}"),
        **_PERIOD,
        "status": ("status", "state,statut,état,estado,stato"),
    },
    "closed": _PERIOD | {"date": (*_DATE, ",".join(_BEGIN)), "station": _STATION[:-1]},
    "shifts": _SHIFT,
    "overtime": _SHIFT,
    "breaks": _SHIFT,
}
# These may follow a "from" or a "to" in a header: "From station", "Famille de".
ENDS = (
    "station,location,machine,work center,work centre,family,product,part,item,group,setup group,"
    "setup,familie,rüstgruppe,artikel,arbeitsplatz,famille,poste,familia,estación,famiglia,stazione"
)

SETTINGS = {
    "name": "shop name,nom,nombre,nome",
    "version": "",
    "load_time": "loading time,ladezeit,beladezeit,temps chargement,tiempo carga,tempo carico",
    "unload_time": "unloading time,entladezeit,temps déchargement,tiempo descarga,tempo scarico",
    "input_capacity": COLUMNS["machines"]["input_capacity"][0],
    "output_capacity": COLUMNS["machines"]["output_capacity"][0],
    "max_jobs": "pallets,number pallets,wip limit,max wip,paletten,palettes,palés",
    "rule": "dispatching rule,regel,règle,regla,regola",
    "vehicles": "number vehicles,agvs,fleet,fleet size,fahrzeuge,véhicules,vehículos,veicoli",
    "vehicle_start": "",
    "exit_station": "exit,unload station,ausgang,sortie,salida,uscita",
    "load_station": "entry,entry station,load unload station,eingang,entrée,entrada,ingresso",
    "time_unit": "zeiteinheit,unité temps,unidad tiempo,unità tempo",
    "start": "start date,start time,plan start,beginn,startdatum,début,date début,inicio,"
    "fecha inicio,inizio,data inizio",
    "closed": "closed days,closed day,holidays,holiday,feiertage,geschlossen,jours fériés,fermé,"
    "festivos,cerrado,festività,chiuso",
    "speed": "vehicle speed,agv speed,geschwindigkeit,vitesse,velocidad,velocità",
    "variability": "processing variability,variability processing",
    "travel_variability": "variability travel",
    **{key: names[1] for key, names in _MEANS.items()},
    "date_order": "",
    "decimal_mark": "",
    "hidden_rows": "",
    "routing": "",
    "symmetric": "",
    "stay_at_station": "",
    "merge_orders": "",
    "idle": "idle machine,idle station,spare machine",
}

# Single words from here on, in lower case and without accents.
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
VEHICLES = _VEHICLE.replace(",", " ").replace("é", "e").replace("í", "i")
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
