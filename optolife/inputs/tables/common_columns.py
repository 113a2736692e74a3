"""The columns that several kinds of table share."""

from optolife.inputs.tables import Column, column_units

JUNCTION_NAMES = "junction temperature,junction temp,junction,tj,t junction,结温"
TEMPERATURE = Column(
    "temperature,temp,t,oven,oven temperature,oven temp,test temperature,test temp,stress temperature,stress temp,"
    "aging temperature,chamber temperature,ambient,ambient temperature,ambient temp,ta,case temperature,case temp,tc,"
    "tcase,substrate,substrate temperature,ts,celsius=C,deg c=C,degrees c=C,°c=C,kelvin=K,temperatur,温度",
    column_units.TEMPERATURE,
    by_unit=True,
)
CURRENT = Column(
    "current,i,if,iop,bias,ibias,bias current,drive current,forward current,stress current,aging current,"
    "test current,operating current,mA=mA,strom,电流",
    column_units.CURRENT,
    "mA",
    doubtful=True,
)
VOLTAGE = Column(
    "voltage,volts=V,volt=V,v,vf,vop,forward voltage,stress voltage,applied voltage,test voltage,kV=kV,spannung,电压",
    column_units.VOLTAGE,
    "V",
)
LIGHT = Column("light,l,optical power,output power,power,p,po,pop,pout,popt,光功率", column_units.POWER)
