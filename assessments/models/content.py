"""Large content, stored once, compressed, under its hash."""

import hashlib
import zlib
from collections.abc import Iterable
from datetime import timedelta
from typing import Any, Self

from django.db import IntegrityError, connection, models, transaction
from django.utils import timezone

from assessments.kit import differences

# Content that nothing refers to is kept this long, since whoever stored it may be about to refer to it.
UNUSED_FOR = timedelta(days=1)
_RENEWED_AFTER = timedelta(hours=1)
_PRUNED_AT_ONCE = 100
_WORTH_A_DIFFERENCE = 0.7


class Blob(models.Model):
    """Never changed once stored. Refer to one by a foreign key with PROTECT, or by subclassing `HoldsContent`.

    One may be shared between assessments, so check access on the row that refers to it, and never serve it by its hash.
    """

    digest = models.CharField("SHA-256", max_length=64, unique=True)
    size = models.PositiveBigIntegerField(help_text="In bytes, before compression.")
    stored_at = models.DateTimeField(default=timezone.now, help_text="When someone last stored this content.")
    # With a base, which has none itself, `packed` is the difference from that.
    base = models.ForeignKey("self", models.PROTECT, null=True, related_name="+")
    packed = models.BinaryField()

    def __str__(self) -> str:
        return self.digest

    @staticmethod
    def digest_of(content: bytes) -> str:
        return hashlib.sha256(content).hexdigest()

    @classmethod
    def of(cls, content: bytes, like: "Blob | None" = None) -> Self:
        """Not yet stored. `like` is a stored one that it may resemble, and that some row will go on referring to."""
        blob = cls(digest=cls.digest_of(content), size=len(content), packed=zlib.compress(content, 3))
        if like is None or like.digest == blob.digest:
            return blob
        base = like.base or like
        if max(base.size, blob.size) <= differences.LARGEST:
            changes = differences.difference(content, base.read())
            # Once the content has drifted far, it is stored whole, and serves as the base from then on.
            if len(changes) < len(blob.packed) * _WORTH_A_DIFFERENCE:
                blob.base, blob.packed = base, changes
        return blob

    def read(self) -> bytes:
        if self.base is None:
            return zlib.decompress(self.packed)
        return differences.patched(bytes(self.packed), self.base.read())

    def keep(self) -> Self:
        """Store it, or take the id of the same content. Either way it is safe from `prune` for most of a day."""
        same = Blob.objects.filter(digest=self.digest)
        while self.pk is None:
            now = timezone.now()
            found = same.values_list("pk", "stored_at").first()
            if found is None:
                Blob.objects.bulk_create([self], ignore_conflicts=True)  # someone else may be storing it too
            elif now - found[1] < _RENEWED_AFTER or same.filter(pk=found[0]).update(stored_at=now):
                self.pk, self._state.adding = found[0], False
        return self

    @classmethod
    def prune(cls) -> int:
        """Delete the content that nothing refers to and nobody has stored lately. Returns how many went."""
        unused = cls.objects.filter(stored_at__lt=timezone.now() - UNUSED_FOR)
        for relation in cls._meta.get_fields(include_hidden=True):
            if isinstance(relation, models.ManyToOneRel):
                referring = relation.field.model._base_manager.filter(**{relation.field.name: models.OuterRef("pk")})
                unused = unused.exclude(models.Exists(referring))
        ids, count = list(unused.values_list("pk", flat=True)), 0
        for start in range(0, len(ids), _PRUNED_AT_ONCE):
            count += cls._delete(unused.filter(pk__in=ids[start : start + _PRUNED_AT_ONCE]))
        return count

    @classmethod
    def _delete(cls, unused: models.QuerySet) -> int:
        """The rows are tested again under a lock, so content that `keep` has just renewed stays."""
        try:
            with transaction.atomic(), connection.cursor() as cursor:
                ids = list(unused.select_for_update(skip_locked=True).values_list("pk", flat=True))
                # Django's own delete would load each row's content first.
                cursor.executemany(f"DELETE FROM {cls._meta.db_table} WHERE id = %s", [(pk,) for pk in ids])
        except IntegrityError:
            return 0  # a reference arrived meanwhile; the others go next time
        return len(ids)


class HolderQuerySet(models.QuerySet):
    def bulk_create(self, objs: Iterable["HoldsContent"], *args: Any, **kwargs: Any) -> list[Any]:
        holders = list(objs)
        for holder in holders:
            holder.keep_content()
        return super().bulk_create(holders, *args, **kwargs)


class HoldsContent(models.Model):
    """A row with large content. Give it `blob=Blob.of(content)`, which is stored when the row is."""

    blob = models.ForeignKey(Blob, models.PROTECT, related_name="+")

    objects = HolderQuerySet.as_manager()

    class Meta:
        abstract = True

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.keep_content()
        super().save(*args, **kwargs)

    def keep_content(self) -> None:
        """Call it ahead of a transaction, to keep that short."""
        if self.blob_id is None:
            self.blob = self.blob.keep()
