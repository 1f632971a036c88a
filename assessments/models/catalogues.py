"""The agency-wide lists that every assessment and method shares."""

from collections.abc import Iterable
from itertools import islice
from typing import Any, Self

from django.core.exceptions import ValidationError
from django.db import connection, models, transaction

from assessments.kit.names import MAX_NAME_LENGTH, name_key, tidy_name
from assessments.models.tracking import save_in_bulk, tracked

# Case folding can make three characters of one.
MAX_KEY_LENGTH = 3 * MAX_NAME_LENGTH
MAX_SUGGESTIONS = 1000


class Named(models.Model):
    """A record that is matched by its name, whatever the case and spacing."""

    name = models.CharField(max_length=MAX_NAME_LENGTH)
    key = models.CharField(max_length=MAX_KEY_LENGTH, editable=False)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.name

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.set_key()
        super().save(*args, **kwargs)

    def set_key(self) -> None:
        self.name, self.key = tidy_name(self.name), name_key(self.name)

    @classmethod
    def named(cls, name: str, **fields: object) -> Self:
        """Unsaved, and with its key, as a bulk write needs it."""
        return cls(name=tidy_name(name), key=name_key(name), **fields)


class CatalogueEntry(Named):
    key = models.CharField(max_length=MAX_KEY_LENGTH, editable=False, unique=True)
    description = models.TextField(blank=True)
    history = tracked(inherit=True)

    class Meta:
        abstract = True
        ordering = ["key"]

    def clean(self) -> None:
        if self.name and not tidy_name(self.name):
            raise ValidationError({"name": "Give a name."})
        for same in self.known([self.name]).values():
            if same.pk != self.pk:
                raise ValidationError({"name": f"“{same.name}” is already in the catalogue."})

    @classmethod
    def suggestions(cls) -> list[str]:
        return list(cls._default_manager.values_list("name", flat=True)[:MAX_SUGGESTIONS])

    @classmethod
    def known(cls, names: Iterable[str]) -> dict[str, Self]:
        """The entries that these names match, by key."""
        keys = iter({name_key(name) for name in names})
        found: dict[str, Self] = {}
        while batch := list(islice(keys, 900)):
            found |= {entry.key: entry for entry in cls._default_manager.filter(key__in=batch)}
        return found

    @classmethod
    def ensure(cls, names: Iterable[str]) -> dict[str, Self]:
        """An entry for each name, by key. A new one takes the first spelling given."""
        spellings = {name_key(name): name for name in reversed(list(names))}
        with transaction.atomic():
            found = cls.known(spellings)
            if len(found) < len(spellings) and connection.vendor == "postgresql":
                # Two assessments may bring the same new name at the same moment.
                with connection.cursor() as cursor:
                    cursor.execute("SELECT pg_advisory_xact_lock(hashtext(%s))", [cls._meta.db_table])
                found = cls.known(spellings)
            new = {key: cls.named(name) for key, name in spellings.items() if key not in found}
            save_in_bulk(cls, list(new.values()))
        return found | new


class Species(CatalogueEntry):
    scientific_name = models.CharField(max_length=MAX_NAME_LENGTH, blank=True)
    is_group = models.BooleanField("a functional group, not one species", default=False)

    class Meta(CatalogueEntry.Meta):
        verbose_name_plural = "species"

    def save(self, *args: Any, **kwargs: Any) -> None:
        """Finished runs keep the name that they froze, so a former name must still lead here."""
        former = Species.objects.filter(pk=self.pk).first() if self.pk else None
        super().save(*args, **kwargs)
        SpeciesAlias.objects.filter(key=self.key).delete()
        if former and former.key != self.key:
            SpeciesAlias.objects.update_or_create(key=former.key, defaults={"name": former.name, "species": self})

    @classmethod
    def known(cls, names: Iterable[str]) -> dict[str, "Species"]:
        keys = {name_key(name) for name in names}
        aliases = SpeciesAlias.objects.select_related("species")
        found = {alias.key: alias.species for alias in aliases if alias.key in keys}
        found.update(super().known(keys))
        return found


class SpeciesAlias(Named):
    """A former name of a species, or that of a duplicate that was merged into it."""

    key = models.CharField(max_length=MAX_KEY_LENGTH, editable=False, unique=True)
    species = models.ForeignKey(Species, models.CASCADE, related_name="aliases")


class Stressor(CatalogueEntry):
    pass
