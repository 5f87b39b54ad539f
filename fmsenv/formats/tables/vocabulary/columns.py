"""The headers of each table's columns, by role, and the names of the settings."""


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
