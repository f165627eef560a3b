"""The works that the text can cite. The document lists only those that it does."""

from typing import NamedTuple

from tep_index.locale import Text


class Reference(NamedTuple):
    short: Text
    whole: Text


REFERENCES = {
    "wgmegs": Reference(
        Text("ICES WGMEGS"),
        Text(
            "ICES WGMEGS. Programs and data of the Working Group on Mackerel and Horse Mackerel Egg Surveys. "
            "https://github.com/ices-eg/wg_WGMEGS"
        ),
    ),
    "2024/037": Reference(
        Text("Lehoux et al. 2024"),
        Text(
            "Lehoux, C., Van Beveren, E., and Plourde, S. 2024. Results of the mackerel (Scomber scombrus L.) egg "
            "surveys conducted in the southern Gulf of St. Lawrence from 1979 to 2022. DFO Can. Sci. Advis. Sec. "
            "Res. Doc. 2024/037. v + 47 p."
        ),
    ),
    "2025/054": Reference(
        Text("Lehoux et al. 2025"),
        Text(
            "Lehoux, C., Boudreau, M., Lévesque, L., and Van Beveren, E. 2025. Northern contingent Atlantic mackerel "
            "(Scomber scombrus) stock assessment in 2024. DFO Can. Sci. Advis. Sec. Res. Doc. 2025/054. v + 65 p."
        ),
    ),
    "lockwood": Reference(
        Text("Lockwood et al. 1977"),
        Text(
            "Lockwood, S.J., Nichols, J.H., and Coombs, S.H. 1977. The development rates of mackerel (Scomber "
            "scombrus L.) eggs over a range of temperatures. ICES CM J(13): 13 p."
        ),
    ),
    "mendiola": Reference(
        Text("Mendiola et al. 2006"),
        Text(
            "Mendiola, D., Alvarez, P., Cotano, U., Etxebeste, E., and de Murguia, A.M. 2006. Effects of temperature "
            "on development and mortality of Atlantic mackerel fish eggs. Fish. Res. 80: 158–168."
        ),
    ),
    "pelletier": Reference(
        Text("Pelletier 1986"),
        Text(
            "Pelletier, L. 1986. Fécondité du maquereau bleu, Scomber scombrus L., du golfe du Saint-Laurent. Can. "
            "Tech. Rep. Fish. Aquat. Sci. 1467."
        ),
    ),
    "2020/021": Reference(
        Text("Van Beveren et al. 2020"),
        Text(
            "Van Beveren, E., Marentette, J.R., Smith, A., Castonguay, M., and Duplisea, D.E. 2020. Evaluation of "
            "rebuilding strategies for northwestern Atlantic mackerel (NAFO Subareas 3 and 4). DFO Can. Sci. Advis. "
            "Sec. Res. Doc. 2020/021. v + 56 p."
        ),
    ),
}
