"""The library's people."""

from pathlib import Path

from myogauge._core.files import PathLike
from myogauge._core.labels import folded

from .entries import Person, checked_person
from .folder import Place, new_id
from .store import Store


class PeopleMixin(Store):
    def people(self) -> list[Person]:
        """Everyone in the library.

        Returns:
            The people, by name.

        Raises:
            OutputError: The index cannot be used.

        Example:
            >>> library.people()[0].name
            'Anna'
        """
        counts = self._index.session_counts()
        people = (
            Person(place.id, fields["name"], fields["notes"], *counts.get(place.id, (0, None)))
            for place, fields in self._index.entries("person")
        )
        return sorted(people, key=lambda person: (folded(person.name), person.id))

    def person(self, person_id: str) -> Person:
        """One person, as they stand now.

        Args:
            person_id: A ``Person.id``.

        Returns:
            The person.

        Raises:
            InputError: There is no such person.

        Example:
            >>> library.person(anna.id).name
            'Anna'
        """
        place, fields = self._entry("person", person_id)
        counts = self._index.session_counts().get(place.id, (0, None))
        return Person(place.id, fields["name"], fields["notes"], *counts)

    def add_person(self, name: str, notes: str = "") -> Person:
        """Add someone. Two people may have one name.

        Args:
            name: Or a code that stands for it, of up to 200 characters.
            notes: Up to 20,000 characters.

        Returns:
            The new person.

        Raises:
            InputError: The name is empty, or a text is too long.

        Example:
            >>> ben = library.add_person("Ben", notes="Left shoulder")
        """
        person_id = new_id()
        self._add(Place("person", person_id, person_id), checked_person(name, notes))
        return self.person(person_id)

    def edit_person(
        self, person_id: str, name: str | None = None, notes: str | None = None
    ) -> Person:
        """Change a person's name or notes.

        Args:
            person_id: A ``Person.id``.
            name, notes: The new ones. None keeps the old.

        Returns:
            The person as changed.

        Raises:
            InputError: There is no such person, the name is empty, or a text is too long.

        Example:
            >>> library.edit_person(anna.id, notes="Right-handed").notes
            'Right-handed'
        """
        with self._changing:
            place, old = self._entry("person", person_id)
            name = old["name"] if name is None else name
            self._change(place, checked_person(name, old["notes"] if notes is None else notes))
        return self.person(person_id)

    def export_person(self, person_id: str, path: PathLike, overwrite: bool = False) -> None:
        """Write a ZIP archive which, unpacked, is a library of this one person.

        Args:
            person_id: A ``Person.id``.
            path: The archive to write.
            overwrite: Whether to replace a file.

        Raises:
            InputError: There is no such person.
            OutputError: The path is taken or cannot be written, or the person is being recorded.

        Example:
            >>> library.export_person(anna.id, "anna.zip")
        """
        self._files.export(self._person_place(person_id), path, overwrite)

    def delete_person(self, person_id: str) -> None:
        """Delete a person with every session and calibration, for good and without asking.

        Args:
            person_id: A ``Person.id``.

        Raises:
            InputError: There is no such person.
            OutputError: The person is being recorded.

        Example:
            >>> library.delete_person(library.add_person("Cleo").id)
        """
        self._delete("person", person_id)

    def work_folder(self, person_id: str, name: str) -> Path:
        """A place for unfinished work. It is exported and deleted with the person.

        Args:
            person_id: A ``Person.id``.
            name: The same name gives the same folder, but is no part of its path.

        Returns:
            The folder, which exists.

        Raises:
            InputError: There is no such person.

        Example:
            >>> library.work_folder(anna.id, "ladder").is_dir()
            True
        """
        return self._files.work_folder(self._person_place(person_id), name)
