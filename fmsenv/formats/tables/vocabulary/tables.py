"""The names of sheets and files, by the table that they hold."""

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
