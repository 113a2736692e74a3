"""The film of each boundary that has a correlation."""

from optolife.thermal.air.films.channel import ChannelFilm
from optolife.thermal.air.films.grouped import Film
from optolife.thermal.air.films.outer import OuterFilm
from optolife.thermal.air_conditions import Convection, FinChannels
from optolife.thermal.schemes.network import Network


def films_of(network: Network) -> list[Film]:
    cells = network.cells
    films: list[Film] = []
    for index, boundary in enumerate(cells.problem.boundaries):
        faces = cells.exposed[cells.exposed_boundary == index]
        if not len(faces):
            continue
        if isinstance(boundary.air, Convection):
            films.append(OuterFilm(network, index, faces, boundary.air))
        elif isinstance(boundary.air, FinChannels) and boundary.air.supply:
            films.append(ChannelFilm(network, index, faces, boundary.air))
    return films
